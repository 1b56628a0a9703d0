/** Recognises the encodings and line endings that editors save and that shells cannot read. */
import type { ByteString } from './bytes.js';

/** The UTF-8 byte-order mark, as a byte string. */
export const BOM = '\xef\xbb\xbf';

const BYTES_EXAMINED = 4096;

export type EncodingProblem = 'UTF-32' | 'UTF-16' | 'CR' | 'BOM' | 'CRLF';

/** For each problem, the words that follow the file's name in an error message. */
export const ENCODING_MESSAGES: Readonly<Record<EncodingProblem, string>> = {
  'UTF-32': 'is UTF-32; save it as UTF-8 (iconv -f UTF-32 -t UTF-8)',
  'UTF-16': 'is UTF-16; save it as UTF-8 (iconv -f UTF-16 -t UTF-8)',
  CR: 'has CR line endings, so a shell reads it as one line; save it with LF line endings',
  BOM: 'starts with a byte-order mark, which a shell reads as part of a command; save it as UTF-8 without one',
  CRLF: 'has CRLF line endings, and a shell reads each CR as part of a word; save it with LF line endings (dos2unix)',
};

/** Returns the most serious problem with a file's encoding or line endings, or undefined if it has none. */
export function encodingProblem(content: ByteString): EncodingProblem | undefined {
  const start = content.slice(0, BYTES_EXAMINED);
  if (/^(?:\xff\xfe\0\0|\0\0\xfe\xff)/.test(start)) return 'UTF-32';
  if (/^(?:\xff\xfe|\xfe\xff|\0?(?:[\t-~]\0){4})/.test(start)) return 'UTF-16';
  const hasCr = start.includes('\r');
  if (hasCr && /\r./.test(start) && !content.includes('\n')) return 'CR';
  if (start.startsWith(BOM)) return 'BOM';
  if (!hasCr) return undefined;
  // A few CRLF lines after the first are probably test data in a here-doc.
  const crlf = start.split('\r\n').length - 1;
  if (crlf > 0 && (/^[^\n]*\r\n/.test(start) || crlf * 2 > start.split('\n').length)) return 'CRLF';
  return undefined;
}

/** Returns decoded text without the byte-order mark that it may start with. */
export function withoutBom(text: string): string {
  return text.replace(/^\ufeff/, '');
}
