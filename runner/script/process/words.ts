import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { shellBytes } from '../../text/paths.js';
import { quote } from '../../text/quote.js';

export type Word = string | number | Buffer;

/** A file is padded to a multiple of this, so that its size seldom changes. */
const BLOCK = 512;

/**
 * Hands words to a shell, which sources the file to have them as its positional parameters.
 * From a pipe it would read them a byte at a time, and by its locale's lights.
 */
export class WordFile {
  private readonly fd: number;
  private size = 0;

  constructor(path: string) {
    this.fd = openSync(path, 'w');
  }

  /** In place, because ext4 flushes a file that was emptied and written again. */
  write(words: readonly Word[]): void {
    let line = 'set --';
    for (const word of words) line += ` ${spelt(word)}`;
    const bytes = `${line} #`.padEnd(Math.ceil((line.length + 2) / BLOCK) * BLOCK);
    for (let done = 0; done < bytes.length;) done += writeSync(this.fd, bytes.slice(done), done, 'latin1');
    if (bytes.length < this.size) ftruncateSync(this.fd, bytes.length);
    this.size = bytes.length;
  }

  close(): void {
    closeSync(this.fd);
  }
}

/** A character for each byte. */
function spelt(word: Word): string | number {
  return typeof word === 'number' ? word : quote(typeof word === 'string' ? shellBytes(word) : word.toString('latin1'));
}
