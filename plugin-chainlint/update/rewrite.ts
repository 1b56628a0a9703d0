/** Turns a change to a printing command into an edit of its file, and checks that the edit has only that effect. */
import type { SourceEdit } from '../../runner/language/expectations.js';
import { asBytes } from '../../runner/text/bytes.js';
import { resolve } from '../../runner/text/paths.js';
import { contentOf, onDisk } from '../lint/fix/apply.js';
import { ESCAPES } from '../lint/fix/edits.js';
import type { FileCode } from '../script/code.js';
import { offsetBefore, spanInFile } from '../script/decoded.js';
import { definitionOf } from '../script/find.js';
import { parseWithinLimits } from '../syntax/parse.js';
import { pipelineOf, textOf } from '../syntax/queries.js';
import type { Command, List, Span, Tree } from '../syntax/tree.js';
import { cellsOf, fieldOf, type Fragment, type Item, joinFragments, spellItems, unchanged } from './cells.js';
import { spellHeredoc } from './heredoc.js';
import type { Printer, Replacement } from './printer.js';
import { commandsIn } from './steps.js';

/** A command that prints a part of an expectation. */
export interface PrintingCommand {
  readonly code: FileCode;
  readonly command: Command;
  readonly printer: Printer;
  /** The function that returned `printer`. */
  readonly read: (code: Tree['text'], command: Command) => Printer | undefined;
  /** The body of the loop that repeats the command while the file is written. */
  readonly loop?: List | undefined;
}

/** A part of an expected file: literal text, or the output of any other command. */
export type Part = PrintingCommand | 'computed';

const CANNOT_QUOTE = 'the output cannot be quoted safely there';

/** Returns a name for a command that is the same in every script that runs it. */
export function commandId({ code, command }: PrintingCommand): string {
  return `${resolve(code.file.source.path)}:${offsetBefore(code.decoded, command.start).offset}`;
}

/**
 * Returns the edit that makes a command print `items`, or the reason why there is none. The `preferred` change is tried
 * before those of the command's printer.
 */
export function editFor(
  printing: PrintingCommand,
  items: readonly Item[],
  preferred: readonly Replacement[] | undefined,
): SourceEdit | string {
  const { code, printer } = printing;
  const { source } = code.file;
  const candidates = printer.changes(items);
  if (typeof candidates === 'string') return candidates;
  for (const replacements of [preferred, ...candidates]) {
    const [first, last] = [replacements?.[0], replacements?.at(-1)];
    if (!replacements || !first || !last) continue;
    const fragments = wholeCode(code.tree, replacements);
    const newCode = joinFragments(code.tree.text, fragments);
    const isRepeatedOrRemoved = replacements === preferred;
    const end = isRepeatedOrRemoved ? last.end + newCode.length - code.tree.text.length : printing.command.start + 1;
    if (!prints(printing, newCode, end, items)) continue;
    const text = code.definition ? fileWithBody(code, fragments) : newCode;
    if (text === undefined || !hasBody(code, text, newCode)) continue;
    const replaced = spanInFile(source.text, code.decoded, { start: first.start, end: last.end });
    const edit = onDisk(source, differenceOf(source.text, text, replaced));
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

/**
 * Parses the changed code, and returns whether it prints exactly the items, with no new expansion. The commands that
 * print them start between the old command's start and `end`.
 */
function prints(
  { code, command, read }: PrintingCommand,
  newCode: string,
  end: number,
  items: readonly Item[],
): boolean {
  const { tree: old } = code;
  const tree = parseWithinLimits(asBytes(newCode));
  if (!tree || tree.errors.length > old.errors.length || tree.heredocs.length !== old.heredocs.length) return false;
  const isReplacement = (each: Command): boolean =>
    each.kind === command.kind &&
    command.start <= each.start &&
    each.start < end &&
    listStart(each) === listStart(command);
  const changed = commandsIn(tree).filter(isReplacement);
  const printers = changed.flatMap((each) => read(tree.text, each) ?? []);
  const cells = printers.flatMap((printer) => printer.cells);
  const keepsRedirects = changed.slice(0, 1).every((first) => redirectsOf(tree, first) === redirectsOf(old, command));
  const isRemoved = end <= command.start;
  if (changed.length === 0) return isRemoved && items.length === 0;
  if (printers.length < changed.length || cells.length !== items.length || !keepsRedirects) return false;
  const withoutBraces = (expansion: string): string => expansion.replace(/^\$\{(\w+)\}$/, '$$$1');
  return cells.every((cell, index) => {
    const { value, cell: was } = items[index] ?? {};
    if (cell.value !== undefined || value !== undefined) return cell.value === value;
    return was !== undefined && withoutBraces(textOf(tree.text, cell)) === withoutBraces(textOf(old.text, was));
  });
}

function listStart(command: Command): number {
  return pipelineOf(command).list.start;
}

function redirectsOf({ text }: Tree, command: Command): string {
  return command.kind === 'function' ? '' : command.redirects.map((each) => textOf(text, each)).join();
}

/** Returns the file with a new test body, in which new text is escaped for the quotes around the body. */
function fileWithBody({ decoded, file }: FileCode, fragments: readonly Fragment[]): string | undefined {
  const { text } = file.source;
  const cells = cellsOf(decoded);
  const [first, last] = [cells[0], cells.at(-1)];
  if (!first || !last || cells.length !== decoded.text.length) return undefined;
  const heredoc = file.tree.heredocs.find(({ content }) => content.start === decoded.start);
  let anchor = first;
  const items = fragments.flatMap((fragment): Item[] => {
    if (typeof fragment === 'string') return [...fragment].map((value) => ({ value, anchor }));
    const copied = cells.slice(fragment.start, fragment.end);
    // The body's quotes are interrupted around an apostrophe or an expansion.
    anchor = copied.findLast(({ value, quoting }) => quoting !== 'none' && value && value !== "'") ?? anchor;
    // A new line takes its indentation from the line that it replaces or precedes.
    if (heredoc && copied.at(-1)?.value === '\n') anchor = cells[fragment.end] ?? anchor;
    return unchanged(copied);
  });
  if (heredoc) {
    const lines = joinFragments(text, spellHeredoc(text, heredoc, cells, items));
    return text.slice(0, heredoc.content.start) + lines + text.slice(heredoc.content.end);
  }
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

/**
 * Returns a single edit that turns one text into the other. It covers at least the `replaced` span, so that repeated
 * text cannot shift it into the edit of a neighbouring command.
 */
function differenceOf(before: string, after: string, replaced: Span): Parameters<typeof onDisk>[1] {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < Math.min(shorter, replaced.start) && before[start] === after[start]) start++;
  let kept = 0;
  while (kept < Math.min(shorter - start, before.length - replaced.end) && before.at(-1 - kept) === after.at(-1 - kept))
    kept++;
  return { start, end: before.length - kept, text: asBytes(after.slice(start, after.length - kept)) };
}
