/** An expectation that one or more commands print, and the edits that change it. */
import type { CommonText, Declined, Rewritten, SourceEdit, WrittenText } from '../../runner/language/expectations.js';
import { readable } from '../../runner/text/bytes.js';
import { HOLE, spanInFile } from '../script/decoded.js';
import { textOf } from '../syntax/queries.js';
import { itemsFor, matchCells, type Produced } from './align.js';
import { type Cell, isUnchanged, type Item, splitLines } from './cells.js';
import { textOfItems } from './printer.js';
import { commandId, editFor, type PrintingCommand } from './rewrite.js';
import { locationOf } from './steps.js';

/** A part of an expected file: literal text, or the output of any other command. */
export type Part = PrintingCommand | 'computed';

const COMPUTED: Declined = { kind: 'declined', reason: 'a program computed the part of the expectation that differs' };

/** Returns the text that the parts print. Undefined if none of them is literal, or if they do not match `content`. */
export function writtenText(
  parts: readonly Part[],
  content: string | undefined,
): (WrittenText & { readonly hasLiteralText: boolean }) | undefined {
  const commands = parts.filter((part) => part !== 'computed');
  const owners = new Map<Cell, Part>();
  for (const part of parts)
    if (part === 'computed') owners.set({ start: 0, end: 0, value: undefined, quoting: 'none' }, part);
    else for (const cell of part.printer.cells) owners.set(cell, part);
  const cells = [...owners.keys()];
  const produced = content === undefined ? [] : matchCells(cells, content);
  if (!commands[0] || !produced) return undefined;
  return {
    kind: 'text',
    at: locationOf(commands[0]),
    commands: commands.map(commandId),
    hasLiteralText: cells.some(({ value }) => value?.trim()),
    rewrite: (actual, common) => rewrite({ commands, owners, produced }, actual, common),
  };
}

interface Matched {
  readonly commands: readonly PrintingCommand[];
  readonly owners: ReadonlyMap<Cell, Part>;
  readonly produced: readonly Produced[];
}

function rewrite(matched: Matched, actual: string, common: readonly CommonText[]): Rewritten | Declined {
  const { commands, owners, produced } = matched;
  const items = itemsFor(produced, actual, common);
  if ('replaced' in items) return replacedExpansion(owners.get(items.replaced), items.replaced);
  const ownerOf = ({ anchor }: Item): Part | undefined => (anchor ? owners.get(anchor) : commands.at(-1));
  const computed = [...owners].flatMap(([cell, owner]) => (owner === 'computed' ? cell : []));
  const inComputed = items.filter((item) => ownerOf(item) === 'computed');
  if (!isUnchanged(inComputed, computed)) return COMPUTED;
  // An expansion is code, which only has its meaning in the command that it is written in.
  const moved = items.find((item) => item.cell && owners.get(item.cell) !== ownerOf(item))?.cell;
  if (moved) return replacedExpansion(owners.get(moved), moved);

  const edits: SourceEdit[] = [];
  for (const command of commands) {
    const own = items.filter((item) => ownerOf(item) === command);
    if (isUnchanged(own, command.printer.cells)) continue;
    const edit = editFor(command, own);
    if (typeof edit === 'string') return { kind: 'declined', reason: edit, at: locationOf(command) };
    edits.push(edit);
  }
  const newLines = splitLines(items).filter((line) => line.some(({ cell }) => !cell));
  return { kind: 'rewritten', edits, newLines: textOfItems(newLines.flat(), HOLE) };
}

function replacedExpansion(owner: Part | undefined, cell: Cell): Declined {
  if (!owner || owner === 'computed') return COMPUTED;
  const { code } = owner;
  const { text } = code.file.source;
  const expansion = readable(textOf(text, spanInFile(text, code.decoded, cell))).replace(/^["']+|["']+$/g, '');
  const reason = `the text that differs comes from ${expansion}, which is never replaced with its value`;
  return { kind: 'declined', reason, at: locationOf({ code, command: cell }) };
}
