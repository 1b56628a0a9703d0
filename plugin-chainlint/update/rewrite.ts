/** Turns a change to a printing command into an edit of its file, and checks that the edit has only that effect. */
import type { SourceEdit } from '../../runner/language/expectations.js';
import { asBytes } from '../../runner/text/bytes.js';
import { resolve } from '../../runner/text/paths.js';
import { contentOf, onDisk } from '../lint/fix/apply.js';
import { ESCAPES } from '../lint/fix/edits.js';
import type { FileCode } from '../script/code.js';
import { offsetBefore } from '../script/decoded.js';
import { definitionOf } from '../script/find.js';
import { parseWithinLimits } from '../syntax/parse.js';
import { textOf } from '../syntax/queries.js';
import type { Command, Tree } from '../syntax/tree.js';
import { cellsOf, fieldOf, type Fragment, type Item, joinFragments, spellItems, unchanged } from './cells.js';
import type { Printer, Replacement } from './printer.js';
import { commandsIn } from './steps.js';

/** A command that prints a part of an expectation. */
export interface PrintingCommand {
  readonly code: FileCode;
  readonly command: Command;
  readonly printer: Printer;
  /** The function that returned `printer`. */
  readonly read: (code: Tree['text'], command: Command) => Printer | undefined;
}

const CANNOT_QUOTE = 'the output cannot be quoted safely there';

/** Returns a name for a command that is the same in every script that runs it. */
export function commandId({ code, command }: PrintingCommand): string {
  return `${resolve(code.file.source.path)}:${offsetBefore(code.decoded, command.start).offset}`;
}

/** Returns the edit that makes a command print `items`, or the reason why there is none. */
export function editFor(printing: PrintingCommand, items: readonly Item[]): SourceEdit | string {
  const { code, printer } = printing;
  const { source } = code.file;
  const candidates = printer.changes(items);
  if (typeof candidates === 'string') return candidates;
  for (const replacements of candidates) {
    if (!replacements) continue;
    const fragments = wholeCode(code.tree, replacements);
    const newCode = joinFragments(code.tree.text, fragments);
    if (!prints(printing, newCode, items)) continue;
    const text = code.definition ? fileWithBody(code, fragments) : newCode;
    if (text === undefined || !hasBody(code, text, newCode)) continue;
    const edit = onDisk(source, differenceOf(source.text, text));
    return { command: commandId(printing), file: source.path, before: contentOf(source), ...edit };
  }
  return CANNOT_QUOTE;
}

function wholeCode({ text }: Tree, replacements: readonly Replacement[]): Fragment[] {
  const changed = replacements.flatMap(({ start, fragments }, index) => [
    { start: replacements[index - 1]?.end ?? 0, end: start },
    ...fragments,
  ]);
  return [...changed, { start: replacements.at(-1)?.end ?? 0, end: text.length }];
}

/** Parses the changed code, and returns whether the command prints exactly the items, with no new expansion. */
function prints({ code, command, read }: PrintingCommand, newCode: string, items: readonly Item[]): boolean {
  const { tree: old } = code;
  const tree = parseWithinLimits(asBytes(newCode));
  if (!tree || tree.errors.length > old.errors.length || tree.heredocs.length !== old.heredocs.length) return false;
  const changed = commandsIn(tree).find(({ start, kind }) => start === command.start && kind === command.kind);
  const cells = changed && read(tree.text, changed)?.cells;
  if (cells?.length !== items.length || redirectsOf(tree, changed) !== redirectsOf(old, command)) return false;
  const withoutBraces = (expansion: string): string => expansion.replace(/^\$\{(\w+)\}$/, '$$$1');
  return cells.every((cell, index) => {
    const { value, cell: was } = items[index] ?? {};
    if (cell.value !== undefined || value !== undefined) return cell.value === value;
    return was !== undefined && withoutBraces(textOf(tree.text, cell)) === withoutBraces(textOf(old.text, was));
  });
}

function redirectsOf({ text }: Tree, command: Command | undefined): string {
  return command && command.kind !== 'function' ? command.redirects.map((each) => textOf(text, each)).join() : '';
}

/** Returns the file with a new test body, in which new text is escaped for the quotes around the body. */
function fileWithBody({ decoded, file }: FileCode, fragments: readonly Fragment[]): string | undefined {
  const { text } = file.source;
  const cells = cellsOf(decoded);
  const [first, last] = [cells[0], cells.at(-1)];
  if (!first || !last || cells.length !== decoded.text.length) return undefined;
  let anchor = first;
  const items = fragments.flatMap((fragment): Item[] => {
    if (typeof fragment === 'string') return [...fragment].map((value) => ({ value, anchor }));
    const copied = cells.slice(fragment.start, fragment.end);
    // The body's quotes are interrupted around an apostrophe or an expansion.
    anchor = copied.findLast(({ value, quoting }) => quoting !== 'none' && value && value !== "'") ?? anchor;
    return unchanged(copied);
  });
  // An empty item at each end returns to the quotes that the file has there.
  const padded = [{ value: '', anchor: first }, ...items, { value: '', anchor: last }];
  const spelt = spellItems(text, fieldOf(decoded, cells), padded, (added, quoting) => ESCAPES[quoting](added));
  return spelt && text.slice(0, first.start) + joinFragments(text, spelt) + text.slice(last.end);
}

/** Parses the changed file, and returns whether the shell would pass `body` to the test. */
function hasBody({ definition, file }: FileCode, text: string, body: string): boolean {
  if (!definition) return true;
  const tree = parseWithinLimits(asBytes(text));
  const call = tree?.calls.find(({ start }) => start === definition.call.start);
  const changed = tree && call && definitionOf(tree, call, definition.wrapped);
  return changed?.body.text === body && text.length - changed.end === file.source.text.length - definition.end;
}

/** Returns the smallest single edit that turns one text into the other. */
function differenceOf(before: string, after: string): Parameters<typeof onDisk>[1] {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && before[start] === after[start]) start++;
  let kept = 0;
  while (kept < shorter - start && before.at(-1 - kept) === after.at(-1 - kept)) kept++;
  return { start, end: before.length - kept, text: asBytes(after.slice(start, after.length - kept)) };
}
