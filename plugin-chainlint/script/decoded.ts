/** Decoded text is what the shell passes to a command after it removes quotes. This file maps it back to the source. */
import { asBytes, type ByteString } from '../../runner/text/bytes.js';
import { lastUpTo } from '../syntax/search.js';
import type { Span } from '../syntax/tree.js';

/**
 * The placeholder for an expansion in decoded text. No shell string contains a NUL, and the parser treats it as a
 * letter.
 */
export const HOLE = asBytes('\0');

/** The kind of quotes around some text. The shell makes expansions in a `heredoc`, but not in a `quoted-heredoc`. */
export type Quoting = 'none' | 'single' | 'double' | 'ansi' | 'heredoc' | 'quoted-heredoc';

/** A decoded word or here-doc. The span is its position in the file, inside any outer quotes. */
export interface Decoded extends Span {
  readonly text: ByteString;
  readonly pieces: readonly Piece[];
}

/** A span of the file that contributes to decoded text. */
export interface Piece extends Span {
  /** A `text` piece is copied byte for byte, and may be empty. An `escape` or a `hole` is replaced as a whole. */
  readonly kind: 'text' | 'escape' | 'hole';
  /** The offset in the decoded text. */
  readonly at: number;
  readonly quoting: Quoting;
}

/** An offset in a file, and the quotes around it. */
export interface QuotedOffset {
  readonly offset: number;
  /** Text that is inserted at the offset must be escaped for these quotes. */
  readonly quoting: Quoting;
}

/** Returns a span of a file as decoded text, without changing it. */
export function verbatim(file: ByteString, { start, end }: Span, quoting: Quoting = 'none'): Decoded {
  return new Verbatim(start, end, file.slice(start, end), quoting);
}

/** Decoded text with one piece. Most titles and bodies are like this, so the piece is only created on demand. */
class Verbatim implements Decoded {
  constructor(
    readonly start: number,
    readonly end: number,
    readonly text: ByteString,
    private readonly quoting: Quoting,
  ) {}

  get pieces(): Piece[] {
    return [{ kind: 'text', at: 0, start: this.start, end: this.end, quoting: this.quoting }];
  }
}

function pieceAt({ pieces }: Decoded, at: number): Piece | undefined {
  return pieces[lastUpTo(pieces, at, (piece) => piece.at)];
}

/** Returns the position in the file just before the decoded byte at `at`. */
export function offsetBefore(decoded: Decoded, at: number): QuotedOffset {
  const piece = pieceAt(decoded, at);
  if (!piece) return { offset: decoded.start, quoting: 'none' };
  if (piece.kind === 'text') return { offset: piece.start + at - piece.at, quoting: piece.quoting };
  return { offset: at < decoded.text.length ? piece.start : piece.end, quoting: piece.quoting };
}

/**
 * Returns the position in the file just after the decoded byte at `at - 1`. It is after a whole `'\''`, but before a
 * line continuation.
 */
export function offsetAfter(file: string, decoded: Decoded, at: number): QuotedOffset {
  const piece = pieceAt(decoded, at - 1);
  const next = offsetBefore(decoded, at);
  if (!piece) return next;
  const offset = piece.kind === 'text' ? piece.start + at - piece.at : piece.end;
  return /^['"]+$/.test(file.slice(offset, next.offset)) ? next : { offset, quoting: piece.quoting };
}

/** Converts a span of decoded text to a span of the file. */
export function spanInFile(file: string, decoded: Decoded, { start, end }: Span): Span {
  const from = offsetBefore(decoded, start).offset;
  return { start: from, end: Math.max(from, offsetAfter(file, decoded, end).offset) };
}
