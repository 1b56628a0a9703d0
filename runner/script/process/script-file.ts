import { readFileSync, statSync } from 'node:fs';
import { reasonOf } from '../../errors.js';

export function readScript(path: string): Buffer {
  try {
    // To read a FIFO would be to wait for ever.
    if (!statSync(path).isFile()) throw new Error('it is not a regular file');
    return readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Why a shell would misread this file, and the cure; nothing if it would not. */
export function encodingFault(content: Buffer): string | undefined {
  const start = content.toString('latin1', 0, 4096);
  if (/^(\xff\xfe|\xfe\xff|(\0[^\0]){4}|([^\0]\0){4})/.test(start)) {
    return 'is saved as UTF-16, which no shell can read; save it as UTF-8 (iconv -f UTF-16 -t UTF-8)';
  }
  if (start.startsWith('\xef\xbb\xbf')) {
    return 'starts with a byte-order mark, which a shell takes for part of a command; save it as UTF-8 without one';
  }
  const crlf = start.split('\r\n').length - 1;
  if (/^[^\n]*\r\n/.test(start) || crlf * 2 > start.split('\n').length) {
    return 'has CRLF line ends, and a shell takes each CR for part of a word; save it with LF line ends (dos2unix)';
  }
  if (start.includes('\r') && !start.includes('\n'))
    return 'has CR line ends, which no shell knows; save it with LF line ends';
  return undefined;
}
