/** Writes the files and the shell code that set up one script's experiments. harness/audit is the shell's side. */
import { unlinkSync, writeFileSync } from 'node:fs';
import { succeeds } from '../errors.js';
import type { InterceptedBody, InterceptionOptions } from '../language/interception.js';
import { makeTemporary, removeTree } from '../script/trash/remove.js';
import { shellBytes } from '../text/paths.js';
import { quote } from '../text/quote.js';
import { variableOf } from './programs.js';
import { SEPARATOR, Shims } from './shims.js';

/** The names that harness/audit/intercept.sh defines. */
export const HARNESS_NAMES: Pick<InterceptionOptions, 'variable' | 'commands'> = {
  variable: 'SHTEST_CALL_PATH',
  commands: { call: 'shtest_audit_call', job: 'shtest_audit_job', eval: 'shtest_audit_eval' },
};

/** Selects the call that is to crash. */
export interface Target {
  readonly callPath: string;
  /** Whether a call path that only starts with `callPath` matches too. */
  readonly orBelow?: boolean;
  /** The call's words, as a byte string. If undefined, any words match. */
  readonly words?: string | undefined;
  /** Which of the matching calls crashes, counted from 1. */
  readonly turn: number;
}

/** What the first runs of a test have shown about how to intercept its calls. All strings are byte strings. */
export interface Interception {
  /** For code that the test gives to `eval`, the instrumented code to run instead. */
  readonly evals: ReadonlyMap<string, string>;
  /** For the key of a wrapper's command line, the indexes of the words before which a shim belongs. */
  readonly wrappers: ReadonlyMap<string, readonly number[]>;
  /** Whether a variable such as `$PROG` keeps its value, instead of being set to a shim. */
  readonly keepsVariables: boolean;
}

export class WorkDirectory {
  readonly temporaries: string[] = [];
  private readonly directory = this.makeTemporary();
  private readonly shims: Shims[] = [];

  /** Writes the shims. They append to the file `messages`. `shell` is the path of the shell that runs the script. */
  addShims(programs: readonly string[], shell: string, messages: string): void {
    // A shim's path must stay one word in PATH, and in a variable that is not quoted.
    const parent = /[\s:*?[\\'"$]/.test(this.directory) ? '/tmp' : undefined;
    for (const program of programs)
      this.shims.push(new Shims(program, this.makeTemporary(parent), { work: this.directory, messages }, shell));
  }

  /** Returns the shell code that an experiment's subshell runs before the test. */
  setUp({ evals, wrappers, keepsVariables }: Interception, functions: InterceptedBody['functions']): Buffer {
    const { shims } = this;
    const paths = shims.flatMap(({ program }) => (variableOf(program) ? [] : `*/${quote(program)}[!A-Za-z0-9_./-]*`));
    const programs = [
      'shtest_audit_begin',
      `shtest_separator=${quote(SEPARATOR)}`,
      `shtest_is_program () { ${shims.map(({ recognition }) => recognition).join(' || ')}; }`,
      `shtest_has_path () { case $1 in ${paths.map((path) => `(${path}) ;;`).join(' ')} *) return 1 ;; esac; }`,
      ...shims.flatMap((each) => (keepsVariables && each.variable ? [] : each.install())),
    ];
    const calls = [...wrappers].map(([key, starts]) => `(${quote(key)}) shtest_calls=' ${starts.join(' ')} ' ;;`);
    const swaps = [...evals].map(([code, swap]) => `(${quote(code)}) shtest_evaluated_code=${quote(swap)} ;;`);
    const lines = [
      shellBytes(programs.join('\n')),
      `shtest_find_calls () { case $1 in ${calls.join(' ')} *) shtest_calls= ;; esac; }`,
      `shtest_swap_code () { case $shtest_evaluated_code in ${swaps.join(' ')} *) ;; esac; }`,
      ...functions.map(
        ({ name, definition }) => `if shtest_is_function ${name}; then ${definition.toString('latin1')}\nfi`,
      ),
    ];
    return Buffer.from(lines.join('\n'), 'latin1');
  }

  /** Tells the shims which call is to crash in the next experiment. With no target, they report every call. */
  setTarget(target: Target | undefined): void {
    const { directory } = this;
    for (let turn = 1; succeeds(() => unlinkSync(`${directory}/turn-${turn}`));) turn++;
    const { callPath = '', orBelow, words, turn = 0 } = target ?? {};
    const pattern = `${quote(`${callPath}.`)}${orBelow ? '*' : ''},${words === undefined ? '*' : quote(words)}`;
    const test = `case $shtest_call_path.,$shtest_words in ${pattern}) ;; *) return 1 ;; esac`;
    // The file is replaced, because ext4 flushes a file that is truncated and written again.
    succeeds(() => unlinkSync(`${directory}/target`));
    writeFileSync(`${directory}/target`, `shtest_turn=${turn}\nshtest_is_target () { ${test}; }\n`, 'latin1');
  }

  async remove(): Promise<void> {
    await Promise.allSettled(this.temporaries.map(removeTree));
  }

  private makeTemporary(parent?: string): string {
    const directory = makeTemporary(parent);
    this.temporaries.push(directory);
    return directory;
  }
}
