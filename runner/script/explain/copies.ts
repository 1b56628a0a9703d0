/** Copies of files with probes in them, which the shell loads in place of the originals. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { succeeds } from '../../errors.js';
import type { InstrumentedFile } from '../../language/probes.js';
import { type Answer, ANSWERS } from '../protocol/messages.js';
import { shellBytes } from '../../text/paths.js';

/** The command that ends a file: `return` if the shell sources it, and `exit` if the shell executes it. */
export type Leave = 'return' | 'exit';

/** The start of a copy that the shell opens from another directory. */
const COME_BACK = Buffer.from('shtest_come_back && :; ');

export class Copies {
  private readonly prefixes: string[] = [];

  constructor(private readonly directory: string) {}

  /**
   * Returns the answer that makes the shell load `file` in place of the file called `name`, without a change of name
   * that a test could see. If that is not possible, the shell is told to load the original. See harness/copies.sh.
   */
  load(name: string, { content, firstWord, needsOwnName }: InstrumentedFile, shell: string, leave: Leave): Answer {
    if (!isAbsolute(name)) {
      const directory = this.add(name, Buffer.concat([COME_BACK, content]));
      return directory ? ANSWERS.visitCopy(directory) : ANSWERS.goOn();
    }
    if (shell === 'bash')
      return firstWord
        ? ANSWERS.substituteCopy(firstWord.word, content.subarray(firstWord.offset), leave)
        : ANSWERS.goOn();
    const prefix = needsOwnName ? undefined : this.add(name, content);
    return prefix ? ANSWERS.useCopy(prefix + name) : ANSWERS.goOn();
  }

  /**
   * Writes a copy, and returns the prefix that turns `name` into the copy's path. For a relative `name`, the prefix
   * is a directory. Returns undefined if the copy cannot be written.
   */
  add(name: string, content: Buffer): string | undefined {
    // A working directory that is not UTF-8 has one name here and another in the shell.
    if (shellBytes(name) !== Buffer.from(name).toString('latin1')) return undefined;
    const room = '/_'.repeat(name.split('/').filter((part) => part === '..').length);
    const prefix = `${this.directory}/${this.prefixes.length}${room}${isAbsolute(name) ? '' : '/'}`;
    this.prefixes.push(shellBytes(prefix));
    const written = succeeds(() => {
      mkdirSync(prefix, { recursive: true });
      mkdirSync(dirname(prefix + name), { recursive: true });
      writeFileSync(prefix + name, content, { flag: 'wx' });
    });
    return written ? prefix : undefined;
  }

  /** Replaces the paths of copies with the original names. A short message is never split between two reads. */
  restoreNames(printed: Buffer): Buffer {
    if (this.prefixes.length === 0 || !printed.includes('/copies/')) return printed;
    const restored = this.prefixes.reduceRight(
      (text, prefix) => text.replaceAll(prefix, ''),
      printed.toString('latin1'),
    );
    return Buffer.from(restored, 'latin1');
  }
}
