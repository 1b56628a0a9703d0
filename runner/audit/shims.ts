/** Writes the shims for one program under test: copies of harness/audit/shim.sh that run in the program's place. */
import { accessSync, constants, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { succeeds } from '../errors.js';
import { HARNESS } from '../installation.js';
import { commandText, quote } from '../text/quote.js';
import { variableOf } from './programs.js';

/** Separates the words of a call in a message. */
export const SEPARATOR = '\x1f';

/** The file name of the shim that a variable is set to. */
export const VARIABLE_SHIM = '.variable';

/** Shims are in a deep directory, so that a path such as `$(dirname "$PROG")/../build` stays in their own tree. */
const DEPTH = '/a/b/c/bin';

export class Shims {
  readonly variable: string | undefined;
  private readonly home: string;
  private readonly code = readFileSync(`${HARNESS}/audit/shim.sh`, 'utf8');

  /** `temporary` is an empty directory for the shims. `shell` is the path of the shell that runs the script. */
  constructor(
    readonly program: string,
    temporary: string,
    private readonly files: { readonly work: string; readonly messages: string },
    private readonly shell: string,
  ) {
    this.home = temporary + DEPTH;
    mkdirSync(this.home, { recursive: true });
    this.variable = variableOf(program);
    this.write('.given', 'given');
    if (!this.variable) this.write(program, 'name');
  }

  /** The shell condition for this program in `shtest_is_program`. */
  get recognition(): string {
    const { variable, program, home } = this;
    const matches = variable
      ? `shtest_is_value "\${${variable}-}" "$@" || shtest_is_value "\${shtest_value_of_${variable}-}" "$@"`
      : `case /$1 in */${quote(program)}) ;; *) false ;; esac`;
    return `{ ${matches} && shtest_shims=${quote(home)}; }`;
  }

  /** Returns the shell command that puts a shim into PATH, or into the program's variable. */
  install(): string {
    const { variable, program, home } = this;
    if (!variable) return commandText(['shtest_shim_name', home, program]);
    // This shim is written each time, because a test that builds the program overwrites it.
    const shim = this.write(VARIABLE_SHIM, 'variable');
    return `${commandText(['shtest_shim_variable', shim, variable])} "\${${variable}-}"`;
  }

  private write(name: string, kind: 'name' | 'variable' | 'given'): string {
    const { files, home, program } = this;
    const path = `${home}/${name}`;
    const values = { ...files, home, program, kind, separator: SEPARATOR };
    const settings = Object.entries(values).map(([key, value]) => `shtest_${key}=${quote(value)}`);
    rmSync(path, { force: true });
    writeFileSync(path, `${shebangFor(this.shell)}\n${settings.join(' ')}\n${this.code}`, { mode: 0o700 });
    if (!succeeds(() => accessSync(path, constants.X_OK)))
      throw new Error(`cannot run a program from ${home}; set TMPDIR to a folder that allows it`);
    return path;
  }
}

/**
 * Returns a shim's `#!` line. Under bash it must be bash: dash would drop exported functions, and with them the test's
 * mocks. With `-p`, bash passes them on to the program without defining them in the shim.
 */
function shebangFor(shell: string): string {
  return /^\S{0,100}\/bash[^/\s]*$/.test(shell) ? `#!${shell} -p\nset +p` : '#!/bin/sh';
}
