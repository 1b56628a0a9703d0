/** An expectation that one or more commands print, and the edits that change it. */
import type { CommonText, Declined, Rewritten, SourceEdit, WrittenText } from '../../runner/language/expectations.js';
import { readable } from '../../runner/text/bytes.js';
import { HOLE, spanInFile } from '../script/decoded.js';
import { textOf } from '../syntax/queries.js';
import type { Command } from '../syntax/tree.js';
import { itemsFor, matchCells, type Produced } from './align.js';
import { type Cell, isUnchanged, type Item, splitLines } from './cells.js';
import { unrolledLoop } from './loops.js';
import { NOT_A_BYTE, type Replacement, textOfItems } from './printer.js';
import { commandId, editFor, type Part, type PrintingCommand } from './rewrite.js';
import { removal, repetition } from './siblings.js';
import { locationOf } from './steps.js';

/** The last edit that was computed for each command, and the text that the command prints with it. See `keyOf`. */
export type EarlierEdits = Map<Command, { readonly text: string; readonly edit: SourceEdit }>;

const COMPUTED: Declined = { kind: 'declined', reason: 'a program computed the part of the expectation that differs' };

/** Returns the text that the parts print. Undefined if none of them is literal, or if they do not match `content`. */
export function writtenText(
  parts: readonly Part[],
  content: string | undefined,
  earlier: EarlierEdits,
): (WrittenText & { readonly hasLiteralText: boolean }) | undefined {
  const unrolled = unrolledLoop(parts, content);
  const withoutLoops = parts.map((part) => (part === 'computed' || part.loop ? 'computed' : part));
  return (unrolled && matchedText(unrolled, content, earlier)) ?? matchedText(withoutLoops, content, earlier);
}

function matchedText(
  parts: readonly Part[],
  content: string | undefined,
  earlier: EarlierEdits,
): ReturnType<typeof writtenText> {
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
    rewrite: (actual, common) => rewrite({ commands, owners, produced, earlier }, actual, common),
  };
}

interface Matched {
  readonly commands: readonly PrintingCommand[];
  readonly owners: ReadonlyMap<Cell, Part>;
  readonly produced: readonly Produced[];
  readonly earlier: EarlierEdits;
}

function rewrite(matched: Matched, actual: string, common: readonly CommonText[]): Rewritten | Declined {
  const { commands, owners, produced } = matched;
  const items = itemsFor(produced, actual, common, (a, b) => owners.get(a) === owners.get(b));
  if ('replaced' in items) return replacedExpansion(owners.get(items.replaced), items.replaced);
  const ownerOf = ({ anchor }: Item): Part | undefined => (anchor ? owners.get(anchor) : commands.at(-1));
  const computed = [...owners].flatMap(([cell, owner]) => (owner === 'computed' ? cell : []));
  const inComputed = items.filter((item) => ownerOf(item) === 'computed');
  if (!isUnchanged(inComputed, computed)) return COMPUTED;
  // An expansion is code, which only has its meaning in the command that it is written in.
  const moved = items.find((item) => item.cell && owners.get(item.cell) !== ownerOf(item))?.cell;
  if (moved) return replacedExpansion(owners.get(moved), moved);

  const shares = new Map(commands.map((command): [Part | undefined, Item[]] => [command, []]));
  for (const item of items) shares.get(ownerOf(item))?.push(item);
  const edits = editsFor(
    matched,
    commands.map((printing) => ({ printing, items: shares.get(printing) ?? [] })),
  );
  if ('reason' in edits) return edits;
  const newLines = splitLines(items).filter((line) => line.some(({ cell }) => !cell));
  return { kind: 'rewritten', edits, newLines: textOfItems(newLines.flat(), HOLE) };
}

/** The part of the new text that one run of a command should print. */
interface Share {
  readonly printing: PrintingCommand;
  readonly items: Item[];
}

function editsFor({ earlier, owners }: Matched, shares: readonly Share[]): SourceEdit[] | Declined {
  shares.forEach((share, index) => followEarlierEdit(share, shares[index + 1], earlier));
  const hasSeveralParts = new Set(owners.values()).size > 1;
  const removed = new Set(shares.filter(isRemoved).map(({ printing }) => printing.command));
  const textByCommand = new Map<Command, string>();
  const edits: SourceEdit[] = [];
  for (const share of shares) {
    const { printing, items } = share;
    const { command, printer } = printing;
    const decline = (reason: string): Declined => ({ kind: 'declined', reason, at: locationOf(printing) });
    const text = keyOf(items);
    const inEarlierIteration = textByCommand.get(command);
    textByCommand.set(command, text);
    if ((inEarlierIteration ?? text) !== text) return decline('the iterations of a loop need different edits');
    if (inEarlierIteration !== undefined || isUnchanged(items, printer.cells)) continue;
    const known = earlier.get(command);
    const preferred = hasSeveralParts ? wholeCommands(share, removed) : undefined;
    const edit = known?.text === text ? known.edit : editFor(printing, items, preferred);
    if (typeof edit === 'string') return decline(edit);
    edits.push(edit);
    earlier.set(command, { text, edit });
  }
  return edits;
}

function isRemoved({ printing, items }: Share): boolean {
  return items.length === 0 && printing.printer.cells.length > 0;
}

/** Returns a text that is the same for items with the same bytes and the same expansions. */
function keyOf(items: readonly Item[]): string {
  return items.map(({ value, cell }) => value ?? `${NOT_A_BYTE}${cell?.start}${NOT_A_BYTE}`).join('');
}

/**
 * Text that is added between two commands could go to either, and goes to the second. This moves it to the first if an
 * earlier comparison, made before the second had run, has already put it there.
 */
function followEarlierEdit({ printing, items }: Share, next: Share | undefined, earlier: EarlierEdits): void {
  const wanted = earlier.get(printing.command)?.text;
  if (wanted === undefined || !next) return;
  const added = next.items.slice(0, Math.max(0, wanted.length - keyOf(items).length));
  if (added.some(({ cell }) => cell) || keyOf([...items, ...added]) !== wanted) return;
  const anchor = printing.printer.cells.at(-1);
  for (const item of next.items.splice(0, added.length)) items.push({ ...item, anchor });
}

/** Returns the change that removes a command, or repeats it for each line. */
function wholeCommands({ printing, items }: Share, removed: ReadonlySet<Command>): Replacement[] | undefined {
  const { code, command, printer } = printing;
  if (removed.has(command)) return removal(code.tree.text, command, removed);
  return repetition(code.tree.text, command, printer, items);
}

function replacedExpansion(owner: Part | undefined, cell: Cell): Declined {
  if (!owner || owner === 'computed') return COMPUTED;
  const { code } = owner;
  const { text } = code.file.source;
  const inBody = textOf(code.tree.text, cell);
  const written = inBody.includes(HOLE) ? textOf(text, spanInFile(text, code.decoded, cell)) : inBody;
  const expansion = readable(written).replace(/^["']+|["']+$/g, '');
  const reason = `the text that differs comes from ${expansion}, which is never replaced with its value`;
  return { kind: 'declined', reason, at: locationOf({ code, command: cell }) };
}
