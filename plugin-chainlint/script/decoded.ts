/** Text as the shell would pass it on, and the way back to the file. */
import { lastUpTo } from '../syntax/search.js';
import type { Span } from '../syntax/tree.js';

/** Stands in decoded text for an expansion. No shell string holds a NUL, and to the parser it is a letter. */
export const HOLE = '\0';

/** `heredoc` expands; `quoted-heredoc` does not. */
export type Quoting = 'none' | 'single' | 'double' | 'ansi' | 'heredoc' | 'quoted-heredoc';

/** Its span is where it stands in the file, between any outer quotes. */
export interface Decoded extends Span {
  readonly text: string;
  readonly pieces: readonly Piece[];
}

/** A stretch of the file, and the offset in the decoded text of what it gives. */
export interface Piece extends Span {
  /** Only `text` maps byte for byte; it may be empty. */
  readonly kind: 'text' | 'escape' | 'hole';
  readonly at: number;
  readonly quoting: Quoting;
}

export interface Place {
  readonly offset: number;
  /** In force there, so text that is put there must be escaped for it. */
  readonly quoting: Quoting;
}

/** A stretch of a file with nothing in it to decode. */
export function verbatim(file: string, { start, end }: Span, quoting: Quoting = 'none'): Decoded {
  return new Verbatim(start, end, file.slice(start, end), quoting);
}

/** Most titles and bodies are one of these, and few are ever asked for their one piece. */
class Verbatim implements Decoded {
  constructor(
    readonly start: number,
    readonly end: number,
    readonly text: string,
    private readonly quoting: Quoting,
  ) {}

  get pieces(): Piece[] {
    return [{ kind: 'text', at: 0, start: this.start, end: this.end, quoting: this.quoting }];
  }
}

function pieceAt({ pieces }: Decoded, at: number): Piece | undefined {
  return pieces[lastUpTo(pieces, at, (piece) => piece.at)];
}

/** The place in the file just before the decoded byte at `at`. */
export function placeBefore(decoded: Decoded, at: number): Place {
  const piece = pieceAt(decoded, at);
  if (!piece) return { offset: decoded.start, quoting: 'none' };
  if (piece.kind === 'text') return { offset: piece.start + at - piece.at, quoting: piece.quoting };
  return { offset: at < decoded.text.length ? piece.start : piece.end, quoting: piece.quoting };
}

/** The place in the file just after the decoded byte before `at`: past the whole of a `'\''`, but before a line splice. */
export function placeAfter(file: string, decoded: Decoded, at: number): Place {
  const piece = pieceAt(decoded, at - 1);
  const next = placeBefore(decoded, at);
  if (!piece) return next;
  const offset = piece.kind === 'text' ? piece.start + at - piece.at : piece.end;
  return /^['"]+$/.test(file.slice(offset, next.offset)) ? next : { offset, quoting: piece.quoting };
}

export function spanInFile(file: string, decoded: Decoded, { start, end }: Span): Span {
  const from = placeBefore(decoded, start).offset;
  return { start: from, end: Math.max(from, placeAfter(file, decoded, end).offset) };
}
