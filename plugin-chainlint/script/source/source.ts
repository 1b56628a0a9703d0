import { asBytes, bytesIn, type ByteString } from '../../../runner/text/bytes.js';
import { BOM, ENCODING_MESSAGES, encodingProblem } from '../../../runner/text/encoding.js';
import { lastUpTo } from '../../syntax/search.js';
import type { HasFacts } from '../facts.js';

export const MAX_BYTES = 32 * 1024 * 1024;
export const TOO_LARGE = `is larger than ${MAX_BYTES / 1024 / 1024} MB, the most that chainlint checks`;

/** Thrown for a file that is not a shell script or that exceeds a limit. The message names the file. */
export class RefusedError extends Error {}

/**
 * The text of a file. An offset "in the file" is an offset into `text`. `byteOffset` converts it to an offset on disk.
 */
export interface Source extends HasFacts {
  readonly path: string;
  /** A byte string, without a byte-order mark and without the CR of each CRLF. */
  readonly text: ByteString;
  readonly bom: boolean;
  /** The offset of each newline that was a CRLF on disk. */
  readonly crlf: readonly number[];
}

/** Returns the source for a file's content. Throws an error that names the file if a shell could not read it. */
export function sourceOf(path: string, content: Buffer): Source {
  if (content.length > MAX_BYTES) throw new RefusedError(`${path}: ${TOO_LARGE}`);
  const raw = bytesIn(content);
  const refusal = refusalOf(raw);
  if (refusal) throw new RefusedError(`${path}: ${refusal}`);
  const bom = raw.startsWith(BOM);
  const crlf: number[] = [];
  let text: string = bom ? raw.slice(BOM.length) : raw;
  if (text.includes('\r')) {
    text = text.replace(/\r\n/g, (_, at: number) => {
      crlf.push(at - crlf.length);
      return '\n';
    });
  }
  return { path, text: asBytes(text), bom, crlf, facts: undefined };
}

function refusalOf(content: ByteString): string | undefined {
  const problem = encodingProblem(content);
  if (problem && problem !== 'BOM' && problem !== 'CRLF') return ENCODING_MESSAGES[problem];
  const head = content.slice(0, 4096);
  // A real script may carry binary data after its last command.
  if (head.includes('\0') && !/^#![^\0\n]*\n/.test(head))
    return 'is a binary file (it contains NUL bytes), not a shell script';
  return undefined;
}

/** Converts an offset in `text` to an offset on disk. The end of a line is before its CR. */
export function byteOffset({ bom, crlf }: Source, offset: number): number {
  return offset + (bom ? BOM.length : 0) + lastUpTo(crlf, offset - 1, (at) => at) + 1;
}
