/** A loop that cannot fail itself, and notes its failures for a check that comes after it. */
import type { Code } from '../../lint/rules/rule.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Tree } from '../../syntax/tree.js';
import { holderOf, lastChain } from './chains.js';
import { substitutes } from './fallible.js';

/** A variable that is assigned, or a file that is added to. */
interface Note {
  readonly name: string;
  /** Undefined for a file. */
  readonly value: string | undefined;
  /** Whether it is made only on some condition. */
  readonly conditional: boolean;
}

const HARMLESS = ['', ':', 'true', 'echo', 'printf', 'say', 'continue', 'break'];

export function recordsFailures({ tree, file, definition }: Code, body: List): boolean {
  const notes: Note[] = [];
  const holder = holderOf(body);
  if (!holder || !cannotFail(tree.text, body, false, notes)) return false;
  const end = endOfShell(tree, body);
  const later = (from: number, to: number): string => tree.text.slice(from, to);
  const afterTest = definition ? file.source.text.slice(definition.end) : '';
  const overwritten = overwrittenIn(notes);
  const kept = notes.filter(({ name, conditional }) => conditional && !overwritten.has(name));
  return kept.slice(0, MAX_NOTES).some(({ name, value }) => {
    const quoted = name.replace(/\W/g, '\\$&');
    if (value === undefined) {
      const mention = new RegExp(`(?<![\\w.-])${quoted}(?![\\w.-])`);
      return mention.test(later(holder.command.end, Infinity)) || mention.test(afterTest);
    }
    const read = new RegExp(`(?:\\$[{#]*|\\(\\([^()\\n]{0,80}\\b)${quoted}\\b`);
    return read.test(later(holder.command.end, end)) || (end === Infinity && read.test(afterTest));
  });
}

const MAX_NOTES = 8;

/** After `if a; then bad=0; else bad=1; fi`, only the last round counts. */
function overwrittenIn(notes: readonly Note[]): Set<string> {
  const values = new Map<string, string>();
  const overwritten = new Set<string>();
  for (const { name, value, conditional } of notes) {
    if (value === undefined || value.includes(name)) continue;
    if (!conditional || (values.get(name) ?? value) !== value) overwritten.add(name);
    values.set(name, value);
  }
  return overwritten;
}

/** Where the subshell that runs a list ends, and its variables with it. */
function endOfShell({ text }: Tree, body: List): number {
  for (let list = body, holder; (holder = holderOf(list)); list = holder.list) {
    const { pipeline, command } = holder;
    if (list.role === 'subshell' || list.role === 'substitution') return list.pipelines.at(-1)?.end ?? text.length;
    if (pipeline.commands.length > 1 || pipeline.operator === '&') return command.end;
  }
  return Infinity;
}

/** Whether the last chain of a list succeeds whatever happens, with no failure thrown away. It adds its notes to `notes`. */
function cannotFail(text: string, list: List, conditional: boolean, notes: Note[]): boolean {
  const chain = lastChain(list);
  for (const { commands } of list.pipelines.slice(0, -chain.length))
    if (commands[0].kind === 'call') addNotes(text, commands[0], conditional, notes);
  // What stands before the last `||` is a condition.
  const rescue = chain.findLastIndex(({ operator }) => operator === '||') + 1;
  for (const { commands } of chain.slice(0, rescue))
    if (commands[0].kind === 'call') addNotes(text, commands[0], true, notes);
  return chain
    .slice(rescue)
    .every(
      ({ commands: [command, piped], negated }) =>
        !piped && !negated && isHarmless(text, command, conditional || rescue > 0, notes),
    );
}

function isHarmless(text: string, command: Command, conditional: boolean, notes: Note[]): boolean {
  if (command.kind === 'function' || command.kind === '[[' || command.kind === '((') return false;
  if (command.kind !== 'call') {
    const chooses = conditional || command.kind === 'if' || command.kind === 'case';
    return (
      command.kind !== 'subshell' &&
      command.lists.every((list) => list.role === 'condition' || cannotFail(text, list, chooses, notes))
    );
  }
  addNotes(text, command, conditional, notes);
  const name = nameOf(text, command);
  // `n=$(expr $n + 1)` is a way to count.
  const runs = command.assignments.some((word) => substitutes(word.parts) && !/[(`]expr /.test(textOf(text, word)));
  return (HARMLESS.includes(name) || (conditional && name === 'touch')) && !runs;
}

function addNotes(text: string, call: Call, conditional: boolean, notes: Note[]): void {
  const { assignments, words, redirects } = call;
  for (const word of words.length === 0 ? assignments : []) {
    const [, name = '', adds, value] = /^(\w*)(\+?)(.*)/s.exec(textOf(text, word)) ?? [];
    notes.push({ name, value: adds ? name : value, conditional });
  }
  const files = redirects.filter(({ operator }) => textOf(text, operator) === '>>').map(({ target }) => target);
  for (const word of nameOf(text, call) === 'touch' ? words.slice(1) : files) {
    const name = textOf(text, word).replace(/["']/g, '');
    // A file that is named after the round is its work, and no record of failures.
    if (/^[\w./-]+$|^\$\w+$/.test(name) && !name.startsWith('/dev/'))
      notes.push({ name, value: undefined, conditional });
  }
}
