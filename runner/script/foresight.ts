import { realpathSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { succeeds } from '../errors.js';
import { libraryFile } from './library-file.js';
import type { Message } from './protocol.js';
import { commandText } from '../quote.js';
import type { SessionContext } from './session.js';

/** Only comments and plain assignments before the first `.`: nothing that could change a file, or see the trash directory early. */
const IDLE_PREAMBLE = /^(?:(?:#.*|\w+=(?:'[^']*'|"[^"`\\$]*"|[\w./$-])*)?\n)*\. /;

/**
 * Answers a script's first `.` before it asks, if by the look of it that stands for the built-in library. The shell
 * checks that this was its question (`shtest_as_foreseen`), and then says so, or else asks again.
 */
export class Foresight {
  private state: 'answered' | 'asked' | undefined;

  constructor(private readonly context: SessionContext) {}

  /** Makes the trash directory and gives the answer, if there is one to give. It starts with `first`. */
  answer(first: string): string | undefined {
    const { job, content, lint, library, trash } = this.context;
    const [sourced] = lint.sourced.paths;
    if (sourced === undefined || !IDLE_PREAMBLE.test(content.toString('latin1', 0, 4096))) return undefined;
    let cwd = dirname(job.script.path);
    if (!succeeds(() => (cwd = realpathSync.native(cwd)))) return undefined;
    const file = relative(dirname(job.script.path), sourced).replace(/^(?!\.\.\/)/, './');
    const directory = library.replaces(libraryFile(resolve(cwd, file))) ? trash.createEarly() : undefined;
    if (directory === undefined) return undefined;
    this.state = 'answered';
    const question = commandText([file, cwd]);
    return `if shtest_as_foreseen ${question}; then ${first}${library.builtinVariables(directory)}; shtest_replace_library; fi`;
  }

  /** Says whether the message has had its answer already. */
  covers({ kind }: Message): boolean {
    if (!this.state) return false;
    if (kind === 'source' && this.state === 'answered') this.state = 'asked';
    else if (kind === 'foreseen') this.state = undefined;
    else this.drop();
    return this.state === 'asked';
  }

  /** Clears up, unless it has come true. */
  drop(): void {
    if (this.state) this.context.trash.forgo();
    this.state = undefined;
  }
}
