/** Turns changes to a body into edits of the file, escaped for the quoting they land in. */
import { HOLE, type Place, placeAfter, placeBefore, type Quoting } from '../../script/decoded.js';
import type { Edit, Fix } from '../rules/rule.js';
import type { Span } from '../../syntax/tree.js';
import { isMendable } from './mendable.js';
import type { Site } from './reported.js';

/** Text to add, or a stretch of the body to copy as the file spells it. */
export type Addition = string | Span;

/** Its span is in the tree's text. */
export interface Change extends Span {
  readonly additions: readonly Addition[];
  /** For an insertion: whether it belongs with the text after it, where a quote or a line splice lies in between. */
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

const ESCAPES: Readonly<Record<Quoting, (text: string) => string>> = {
  none: (text) => text && `'${ESCAPES.single(text)}'`,
  single: (text) => text.replaceAll("'", "'\\''"),
  double: (text) => text.replace(/[\\"$`]/g, '\\$&'),
  ansi: (text) => text.replace(/[\\']/g, '\\$&'),
  heredoc: (text) => text.replace(/[\\$`]/g, '\\$&'),
  'quoted-heredoc': (text) => text,
};

/** `changes` are in order and do not overlap. */
export function fixOf(code: Site, changes: readonly Change[] | undefined): Fix {
  if (!changes || !isMendable(code)) return undefined;
  const edits = changes.flatMap((change) => editOf(code, change) ?? []);
  return edits.length === changes.length ? edits : undefined;
}

function editOf(code: Site, change: Change): Edit | undefined {
  const { decoded, file } = code;
  const { text: written } = file.source;
  const from = change.leads ? placeBefore(decoded, change.start) : placeAfter(written, decoded, change.start);
  const end = change.end > change.start ? endOf(code, change, from) : from.offset;
  if (end === undefined) return undefined;
  // A file's own text, such as a helper function, is not quoted at all.
  const bare = decoded.pieces.length === 1 && from.quoting === 'none';
  let text = '';
  for (const addition of change.additions) {
    const spelt =
      typeof addition !== 'string'
        ? copyOf(code, addition, from.quoting)
        : bare
          ? addition
          : ESCAPES[from.quoting](addition);
    if (spelt === undefined) return undefined;
    text += spelt;
  }
  return { start: from.offset, end, text };
}

/** A stretch can be cut out or copied only if it ends in the quoting that it starts in. */
function endOf({ decoded, file }: Site, { end }: Span, from: Place): number | undefined {
  const to = placeAfter(file.source.text, decoded, end);
  return to.quoting === from.quoting ? to.offset : undefined;
}

function copyOf(code: Site, span: Span, quoting: Quoting): string | undefined {
  const from = placeBefore(code.decoded, span.start);
  const end = from.quoting === quoting ? endOf(code, span, from) : undefined;
  if (end !== undefined) return code.file.source.text.slice(from.offset, end);
  const text = code.tree.text.slice(span.start, span.end);
  return text.includes(HOLE) ? undefined : ESCAPES[quoting](text);
}

/** What goes between a new command and the one at `at`: a line break with its indentation, if that one starts its line. */
export function gapBefore({ tree, decoded, file }: Site, at: number): string {
  const indentOf = (text: string, end: number): string | undefined => {
    let start = end;
    while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
    return text[start - 1] === '\n' ? text.slice(start - 1, end) : undefined;
  };
  return (indentOf(tree.text, at) && indentOf(file.source.text, placeBefore(decoded, at).offset)) ?? ' ';
}
