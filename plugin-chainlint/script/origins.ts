/**
 * Works out which part of a script a running test comes from. dash cannot tell who called a function, so a test is
 * matched to a call by the order of the script, and by the arguments that appear in its title and its body.
 */
import type { HelperCall, TestOrigin, TestOrigins } from '../../runner/language.js';
import type { Definition } from '../../runner/plugin.js';
import { bytesIn, bytesOf, type ByteString, readable } from '../../runner/text/bytes.js';
import { enclosingCommand, enclosingFunction, runsUnconditionally, textOf } from '../syntax/queries.js';
import type { Call, Command } from '../syntax/tree.js';
import { HOLE } from './decoded.js';
import { PublishedDefinition } from './published.js';
import type { Scope } from './scope.js';
import { linesOf } from './source/lines.js';
import { mayReach, testMakingCalls } from './test-makers.js';
import { literalOf, valueOf } from './words.js';

interface Candidate {
  readonly call: Call;
  readonly published: HelperCall;
  /** The call with its here-docs. */
  readonly text: string;
  /** The literal pieces of its arguments. */
  readonly pieces: readonly string[];
}

export class Origins implements TestOrigins {
  /** The last definition outside the script's functions that has made a test. */
  private reached: Call | undefined;
  private cached: readonly Candidate[] | undefined;

  constructor(private readonly scope: Scope) {}

  /** Records that a definition has made a test. */
  advance(definition: Definition | undefined): void {
    this.reached = this.topLevelCall(definition) ?? this.reached;
  }

  helperCalls(): HelperCall[] {
    return this.candidates.map(({ published }) => published);
  }

  originOf(title: string, body: Buffer, definition: Definition | undefined): TestOrigin {
    const own = this.topLevelCall(definition);
    if (own) return { calls: [], line: this.lineAt(outermost(own).start) };
    const from = this.reached ? outermost(this.reached).start : 0;
    const until = this.scope.script.definitions.find(({ start, call }) => start > from && runsUnconditionally(call));
    const possible = this.leadingTo(definition).filter(
      ({ call }) => call.start >= from && call.start < (until?.start ?? Infinity),
    );
    // Text that the definition spells out says nothing about its caller.
    const written = definition instanceof PublishedDefinition ? definition.definition : undefined;
    const [titleBytes, bodyBytes] = [bytesOf(title), bytesIn(body).trim()];
    const byTitle = best(possible, ({ pieces }) => evidenceIn(titleBytes, pieces, written?.title.text));
    const found = best(byTitle, ({ pieces, text }) =>
      text.includes(bodyBytes) ? bodyBytes.length : evidenceIn(bodyBytes, pieces, written?.body.text),
    );
    return {
      calls: found.map(({ published }) => published),
      line: this.lineAt(found[0] ? outermost(found[0].call).start : from),
    };
  }

  lastLineOf(definition: Definition): number {
    const own = this.topLevelCall(definition) ?? this.candidates.find((each) => each.published === definition)?.call;
    const last = own ?? this.leadingTo(definition).at(-1)?.call;
    return last ? this.lineAt(outermost(last).end) : Infinity;
  }

  private get candidates(): readonly Candidate[] {
    return (this.cached ??= testMakingCalls(this.scope).map((call) => this.candidateFor(call)));
  }

  private candidateFor(call: Call): Candidate {
    const { scope } = this;
    const { source, tree } = scope.script;
    const end = Math.max(call.end, ...call.redirects.map(({ heredoc }) => heredoc?.content.end ?? 0));
    const text = textOf(tree.text, { start: call.start, end });
    const at = linesOf(source).locate(call.start);
    const published = {
      at,
      end: linesOf(source).locate(end),
      title: readable(titleOfCall(tree.text, call)),
      body: { text: readable(text), line: at.line, column: at.column },
      hasDefinition: () =>
        scope.members.some(({ file }) =>
          file.definitions.some((each) => mayReach(scope, call, functionAround(file.tree.text, each.call))),
        ),
    };
    const pieces = call.words.slice(1).flatMap((word) => valueOf(tree.text, word).split(HOLE));
    return { call, published, text, pieces: pieces.map((piece) => piece.trim()).filter(Boolean) };
  }

  /** Returns the calls that may lead to a definition. A test without a definition may come from any call. */
  private leadingTo(definition: Definition | undefined): readonly Candidate[] {
    if (!definition) return this.candidates;
    if (!(definition instanceof PublishedDefinition)) return [];
    const name = functionAround(definition.file.tree.text, definition.definition.call);
    return name ? this.candidates.filter(({ call }) => mayReach(this.scope, call, name)) : [];
  }

  /** Returns a definition's call if it is in the script itself, and outside any function. */
  private topLevelCall(definition: Definition | undefined): Call | undefined {
    if (!(definition instanceof PublishedDefinition) || definition.file !== this.scope.script) return undefined;
    const { call } = definition.definition;
    return enclosingFunction(call) ? undefined : call;
  }

  private lineAt(offset: number): number {
    return linesOf(this.scope.script.source).locate(offset).line;
  }
}

/** Returns the quoted words with which a call starts, perhaps after an exit status, or else the call's first line. */
function titleOfCall(text: ByteString, call: Call): ByteString {
  const first = call.words.slice(1).find((word) => !/^\d+$/.test(textOf(text, word)));
  const title = first && /["']/.test(text.charAt(first.start)) && literalOf(text, first);
  const written = textOf(text, call);
  return title && !title.includes('\n') ? title : written.slice(0, written.search(/\s*(?:<<|\\?\n|$)/));
}

/** Returns the name of the function that contains a call, or the empty string. */
function functionAround(text: string, call: Call): string {
  const owner = enclosingFunction(call);
  return owner ? textOf(text, owner.name) : '';
}

/** Returns the top-level command that contains a command. */
function outermost(command: Command): Command {
  const outer = enclosingCommand(command);
  return outer ? outermost(outer) : command;
}

/** Returns the candidates with the highest score. */
function best(candidates: readonly Candidate[], scoreOf: (candidate: Candidate) => number): Candidate[] {
  const scores = candidates.map(scoreOf);
  const highest = scores.reduce((a, b) => Math.max(a, b), 0);
  return candidates.filter((_, index) => scores[index] === highest);
}

/** Returns the total length of the pieces that `text` contains more often than `written` does. */
function evidenceIn(text: string, pieces: readonly string[], written = ''): number {
  const unique = [...new Set(pieces)];
  return unique.reduce((sum, piece) => (countIn(text, piece) > countIn(written, piece) ? sum + piece.length : sum), 0);
}

/** Counts the occurrences of `piece` that are not a part of a longer word. */
function countIn(text: string, piece: string): number {
  const splitsWord = (at: number): boolean => /^[^\W_]{2}$/.test(text.charAt(at - 1) + text.charAt(at));
  let count = 0;
  for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1))
    if (!splitsWord(at) && !splitsWord(at + piece.length)) count++;
  return count;
}
