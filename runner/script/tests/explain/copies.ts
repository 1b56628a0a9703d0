/** Copies of files with probes in them, which the shell loads in place of the originals. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { bytesOf } from '../../../paths.js';

export class Copies {
  private readonly prefixes: string[] = [];

  constructor(private readonly directory: string) {}

  get isEmpty(): boolean {
    return this.prefixes.length === 0;
  }

  /** Gives a prefix that makes `name`, as the script spelt it, the copy's name. If `name` is relative, that is a directory. */
  add(name: string, content: Buffer): string {
    const room = '/_'.repeat(name.split('/').filter((part) => part === '..').length);
    const prefix = `${this.directory}/${this.prefixes.length}${room}${isAbsolute(name) ? '' : '/'}`;
    this.prefixes.push(bytesOf(prefix));
    mkdirSync(prefix, { recursive: true });
    mkdirSync(dirname(prefix + name), { recursive: true });
    writeFileSync(prefix + name, content, { flag: 'wx' });
    return prefix;
  }

  /** Gives the shell's messages the names that the script used. `text` has a character for each byte. */
  restoreNames(text: string): string {
    return this.prefixes.reduceRight((restored, prefix) => restored.replaceAll(prefix, ''), text);
  }
}
