import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { shellBytes } from '../../text/paths.js';
import { quote } from '../../text/quote.js';

export type Word = string | number | Buffer;

/** The file is padded to a multiple of this size, so that it rarely needs truncating. */
const BLOCK = 512;

/**
 * A file that passes words to a shell, which sources it to get them as positional parameters. A pipe would be slower,
 * because a shell reads it one byte at a time, and the result would depend on the locale.
 */
export class WordFile {
  private readonly fd: number;
  private size = 0;

  constructor(path: string) {
    this.fd = openSync(path, 'w');
  }

  /** Overwrites the file in place, because ext4 flushes a file to disk when it is truncated and rewritten. */
  write(words: readonly Word[]): void {
    let line = 'set --';
    for (const word of words) line += ` ${quoted(word)}`;
    const bytes = `${line} #`.padEnd(Math.ceil((line.length + 2) / BLOCK) * BLOCK);
    for (let done = 0; done < bytes.length;) done += writeSync(this.fd, bytes.slice(done), done, 'latin1');
    if (bytes.length < this.size) ftruncateSync(this.fd, bytes.length);
    this.size = bytes.length;
  }

  close(): void {
    closeSync(this.fd);
  }
}

/** Returns the word quoted for a shell, with one character for each byte. */
function quoted(word: Word): string | number {
  return typeof word === 'number' ? word : quote(typeof word === 'string' ? shellBytes(word) : word.toString('latin1'));
}
