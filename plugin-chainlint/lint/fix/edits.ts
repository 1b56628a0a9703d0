/** Turns changes to a test body into edits of the file, escaped for the quotes that surround them there. */
import { asBytes } from '../../../runner/text/bytes.js';
import { HOLE, type QuotedOffset, offsetAfter, offsetBefore, type Quoting } from '../../script/decoded.js';
import type { FileCode } from '../../script/code.js';
import type { DeclinedFix, Edit, Fix } from '../rules/rule.js';
import type { Span } from '../../syntax/tree.js';
import { isDeclined } from './declined.js';
import { indentationAt } from './layout.js';
import { isFixable } from './parses.js';

/** Text to add, or a span of the body to copy as it is written in the file. */
export type Addition = string | Span;

/** Replaces a span of the tree's text with the additions. */
export interface Change extends Span {
  readonly additions: readonly Addition[];
  /** For an insertion: whether it goes after, not before, a quote or a line continuation at that offset. */
  readonly leads?: boolean;
}

export const prepend = (at: number, ...additions: Addition[]): Change => ({
  start: at,
  end: at,
  additions,
  leads: true,
});
export const append = (at: number, ...additions: Addition[]): Change => ({ start: at, end: at, additions });
export const replace = ({ start, end }: Span, ...additions: Addition[]): Change => ({
  start,
  end,
  additions,
  leads: true,
});

/** Escapes text for each kind of quotes. */
export const ESCAPES: Readonly<Record<Quoting, (text: string) => string>> = {
  none: (text) => text && `'${ESCAPES.single(text)}'`,
  single: (text) => text.replaceAll("'", "'\\''"),
  double: (text) => text.replace(/[\\"$`]/g, '\\$&'),
  ansi: (text) => text.replace(/[\\']/g, '\\$&'),
  heredoc: (text) => text.replace(/[\\$`]/g, '\\$&'),
  'quoted-heredoc': (text) => text,
};

const SYNTAX_ERROR: DeclinedFix = {
  reason: 'this test or its file has a syntax error',
  suggestion: 'correct that first, then run --fix again',
};
const MIXED_QUOTES: DeclinedFix = {
  reason: "the text to change spans different kinds of quotes, or contains one of the script's own expansions",
  suggestion: 'write the body in single quotes or as a here-doc, then run --fix again',
};

/** Returns the fix that makes `changes`, which must be in order and must not overlap. A declined fix is passed on. */
export function fixOf(code: FileCode, changes: readonly Change[] | DeclinedFix): Fix {
  if (isDeclined(changes)) return changes;
  if (!isFixable(code)) return SYNTAX_ERROR;
  const edits = changes.flatMap((change) => editOf(code, change) ?? []);
  return edits.length === changes.length ? edits : MIXED_QUOTES;
}

function editOf(code: FileCode, change: Change): Edit | undefined {
  const { decoded, file } = code;
  const { text: written } = file.source;
  const from = change.leads ? offsetBefore(decoded, change.start) : offsetAfter(written, decoded, change.start);
  const end = change.end > change.start ? endOf(code, change, from) : from.offset;
  if (end === undefined) return undefined;
  // A file's own text, such as a helper function, is not quoted at all.
  const bare = decoded.pieces.length === 1 && from.quoting === 'none';
  let text = '';
  for (const addition of change.additions) {
    const spelling =
      typeof addition !== 'string'
        ? copyOf(code, addition, from.quoting)
        : bare
          ? addition
          : ESCAPES[from.quoting](addition);
    if (spelling === undefined) return undefined;
    text += spelling;
  }
  return { start: from.offset, end, text: asBytes(text) };
}

/** Returns the end of a span in the file. Undefined if the quoting differs there, so that it cannot be cut or copied. */
function endOf({ decoded, file }: FileCode, { end }: Span, from: QuotedOffset): number | undefined {
  const to = offsetAfter(file.source.text, decoded, end);
  return to.quoting === from.quoting ? to.offset : undefined;
}

function copyOf(code: FileCode, span: Span, quoting: Quoting): string | undefined {
  const from = offsetBefore(code.decoded, span.start);
  const end = from.quoting === quoting ? endOf(code, span, from) : undefined;
  if (end !== undefined) return code.file.source.text.slice(from.offset, end);
  const text = code.tree.text.slice(span.start, span.end);
  return text.includes(HOLE) ? undefined : ESCAPES[quoting](text);
}

/** Returns what separates a new command from the one at `at`: a newline and indentation if that one starts its line, or a space. */
export function gapBefore({ tree, decoded, file }: FileCode, at: number): string {
  const indentation = indentationAt(file.source.text, offsetBefore(decoded, at).offset);
  return indentation !== undefined && indentationAt(tree.text, at) !== undefined ? `\n${indentation}` : ' ';
}
