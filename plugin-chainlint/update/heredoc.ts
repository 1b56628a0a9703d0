/** Reads and changes an expectation in a here-doc. */
import { isUtf8 } from 'node:buffer';
import type { ByteString } from '../../runner/text/bytes.js';
import { ESCAPES } from '../lint/fix/edits.js';
import { decodeHeredoc } from '../script/decode.js';
import { textOf } from '../syntax/queries.js';
import type { Heredoc } from '../syntax/tree.js';
import { type Cell, cellsOf, fieldOf, type Fragment, type Item, spellItems, splitLines } from './cells.js';
import { CONTROL_CHARACTER, type Printer, replacing, textOfItems } from './printer.js';

export function heredocPrinter(code: ByteString, heredoc: Heredoc): Printer {
  const cells = cellsOf(decodeHeredoc(code, heredoc));
  const { content } = heredoc;
  return {
    cells,
    changes: (items) =>
      problemWith(items, heredoc, textOf(code, content)) ?? [
        replacing(content, spellHeredoc(code, heredoc, cells, items)),
      ],
  };
}

/** Returns the lines of a here-doc that has `items` in place of its `cells`. New lines are indented like the old ones. */
export function spellHeredoc(
  code: string,
  heredoc: Heredoc,
  cells: readonly Cell[],
  items: readonly Item[],
): Fragment[] {
  const { content, quoted, stripsTabs } = heredoc;
  const field = fieldOf(content, cells);

  /** Returns the tabs of the line at an offset. For a blank line, returns those of the first line or the end tag. */
  function indentationAt(offset: number): string {
    const tabsFrom = (start: number): string | undefined =>
      /^\t*(?=[^\t\n])/.exec(code.slice(start, code.indexOf('\n', start) + 1 || undefined))?.[0];
    if (!stripsTabs) return '';
    return tabsFrom(code.lastIndexOf('\n', offset - 1) + 1) ?? tabsFrom(content.start) ?? tabsFrom(content.end) ?? '';
  }

  return splitLines(items).flatMap((line): Fragment[] => {
    const { value, cell, anchor } = line[0] ?? {};
    const previous = cell && cells[(field.indexes.get(cell) ?? 0) - 1];
    const startedLine = cell !== undefined && cell === anchor && (!previous || previous.value === '\n');
    const newIndentation = value === '\n' ? '' : indentationAt(anchor?.start ?? content.start);
    return [
      startedLine ? { start: previous?.end ?? content.start, end: cell.start } : newIndentation,
      ...(spellItems(code, field, line, ESCAPES[quoted ? 'quoted-heredoc' : 'heredoc']) ?? []),
    ];
  });
}

function problemWith(items: readonly Item[], { tag, stripsTabs }: Heredoc, old: string): string | undefined {
  const text = textOfItems(items, '$');
  const isText = (bytes: string): boolean => !CONTROL_CHARACTER.test(bytes) && isUtf8(Buffer.from(bytes, 'latin1'));
  if (text !== '' && !text.endsWith('\n')) return 'the output does not end in a newline, but a here-doc always does';
  if (`\n${text}`.includes(`\n${tag}\n`)) return "a line of the output is the here-doc's end tag";
  if (stripsTabs && /^\t/m.test(text)) return 'a line of the output starts with a tab, which <<- would remove';
  if (text.includes('\0') || text.includes('\r\n') || (!isText(text) && isText(old)))
    return 'the output has control characters or binary data, which do not belong in a here-doc';
  return undefined;
}
