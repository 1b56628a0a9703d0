/** Tells the bodies that could notice a mark, or starve it of descriptors. */
import type { ParsedFile } from '../definitions/file.js';
import type { Scope } from '../definitions/scope.js';
import { nameOf, textOf } from '../syntax/queries.js';
import type { Span, Tree } from '../syntax/tree.js';

const HAZARD = /PIPESTATUS|pipestatus|BASH_COMMAND|\$\{?[#!]?_(?!\w)|\bulimit\b|\btrap\b.*\b(?:DEBUG|RETURN)\b/g;

export class Hazards {
  readonly pipefail: boolean;
  private readonly files: readonly ParsedFile[];
  /** An alias that stands for a keyword or an operator makes the tree a guess. */
  private readonly aliased: boolean;
  /** The functions that hold a hazard, or call one that does. */
  private readonly helpers = new Set<string>();
  private mention: RegExp | undefined;

  constructor({ members }: Scope) {
    this.files = members.map(({ file }) => file);
    this.pipefail = this.files.some(({ tree }) => tree.text.includes('pipefail'));
    this.aliased = this.files.some(
      ({ standard, tree }) => !standard && tree.calls.some((call) => nameOf(tree.text, call) === 'alias'),
    );
    this.learn(this.files.flatMap(({ tree }) => hazardousFunctions(tree)));
  }

  /** How many helpers are known. It grows when a body defines one, and earlier answers are then out of date. */
  get known(): number {
    return this.helpers.size;
  }

  threaten(body: Tree): boolean {
    if (!this.aliased && hazardsIn(body).length === 0 && !this.mention?.test(body.text)) return false;
    this.learn(body.functions.map(({ name }) => textOf(body.text, name)));
    return true;
  }

  private learn(names: readonly string[]): void {
    let fresh = names.filter((name) => !this.helpers.has(name));
    while (fresh.length > 0) {
      for (const name of fresh) this.helpers.add(name);
      const mention = (this.mention = mentionOf(this.helpers));
      fresh = this.files
        .flatMap(({ tree: { text, functions } }) =>
          functions.filter(({ body }) => mention.test(textOf(text, body))).map(({ name }) => textOf(text, name)),
        )
        .filter((name) => !this.helpers.has(name));
    }
  }
}

function mentionOf(names: ReadonlySet<string>): RegExp {
  return new RegExp(`(?<![\\w-])(?:${[...names].map((name) => name.replace(/\W/g, '\\$&')).join('|')})(?![\\w-])`);
}

function hazardousFunctions(tree: Tree): string[] {
  const hazards = tree.functions.length > 0 ? hazardsIn(tree) : [];
  return tree.functions
    .filter((each) => hazards.some((at) => holds(each, at)))
    .map(({ name }) => textOf(tree.text, name));
}

/** Perl's `$_` is common in tests, and is mere text to the shell. */
function hazardsIn(tree: Tree): number[] {
  if (tree.text.search(HAZARD) < 0) return [];
  return [...tree.text.matchAll(HAZARD)]
    .filter(({ 0: found, index }) => !found.startsWith('$') || !isText(tree, index))
    .map(({ index }) => index);
}

function isText({ text, calls, heredocs, comments }: Tree, at: number): boolean {
  const call = calls.find((each) => holds(each, at));
  if (call && ['eval', 'trap', 'alias'].includes(nameOf(text, call))) return false;
  if (text[at - 1] === '\\' && text[at - 2] !== '\\') return true;
  if (call?.words.some(({ parts }) => parts.some((part) => part.kind === 'single' && holds(part, at)))) return true;
  return (
    heredocs.some(({ quoted, content }) => quoted && holds(content, at)) ||
    comments.some((comment) => holds(comment, at))
  );
}

function holds({ start, end }: Span, at: number): boolean {
  return start <= at && at < end;
}
