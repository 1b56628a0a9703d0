/** The copies of harness/audit/shim.sh that stand before one program under test. */
import { accessSync, constants, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { succeeds } from '../errors.js';
import { HARNESS } from '../installation.js';
import { commandText, quote } from '../text/quote.js';
import { variableOf } from './programs.js';

/** Parts the words of a call. */
export const SEPARATOR = '\x1f';

/** A test may go up from where the program seems to be, as in `rm -r "$(dirname "$PROG")/../build"`. */
const DEPTH = '/a/b/c/bin';

export class Shims {
  readonly variable: string | undefined;
  private readonly home: string;
  private readonly code = readFileSync(`${HARNESS}/audit/shim.sh`, 'utf8');

  /** `temporary` is an empty directory, and `shell` the one that runs the script. */
  constructor(
    private readonly program: string,
    temporary: string,
    private readonly bench: string,
    private readonly shell: string,
  ) {
    this.home = temporary + DEPTH;
    mkdirSync(this.home, { recursive: true });
    this.variable = variableOf(program);
    this.write('.given', 'given');
    if (!this.variable) this.write(program, 'name');
  }

  /** Its part of `shtest_is_program`. */
  get recognition(): string {
    const { variable, program, home } = this;
    const fits = variable
      ? `shtest_is_value "\${${variable}-}" "$@" || shtest_is_value "\${shtest_value_of_${variable}-}" "$@"`
      : `case /$1 in */${quote(program)}) ;; *) false ;; esac`;
    return `{ ${fits} && shtest_shims=${quote(home)}; }`;
  }

  /** Gives the shell command that has PATH or the variable lead to a shim. */
  install(): string {
    const { variable, program, home } = this;
    if (!variable) return commandText(['shtest_shim_name', home, program]);
    // A test that builds the program has written over it.
    const shim = this.write('.variable', 'variable');
    return `${commandText(['shtest_shim_variable', shim, variable])} "\${${variable}-}"`;
  }

  private write(name: string, way: 'name' | 'variable' | 'given'): string {
    const { bench, home, program } = this;
    const path = `${home}/${name}`;
    const values = { bench, home, program, way, separator: SEPARATOR };
    const settings = Object.entries(values).map(([key, value]) => `shtest_${key}=${quote(value)}`);
    rmSync(path, { force: true });
    writeFileSync(path, `${headFor(this.shell)}\n${settings.join(' ')}\n${this.code}`, { mode: 0o700 });
    if (!succeeds(() => accessSync(path, constants.X_OK)))
      throw new Error(`cannot run a program from ${home}; set TMPDIR to a folder that allows it`);
    return path;
  }
}

/**
 * dash would drop the functions that bash exports, and so the program would run what the test has mocked.
 * With `-p`, bash hands them on without taking them for itself.
 */
function headFor(shell: string): string {
  return /^\S{0,100}\/bash[^/\s]*$/.test(shell) ? `#!${shell} -p\nset +p` : '#!/bin/sh';
}
