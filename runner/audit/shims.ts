/** The copies of harness/audit/shim.sh that stand before one program under test. */
import { accessSync, constants, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { succeeds } from '../errors.js';
import { HARNESS } from '../installation.js';
import { commandText, quote } from '../quote.js';
import { variableOf } from './programs.js';

/** Parts the words of a call. */
export const SEPARATOR = '\x1f';

export class Shims {
  readonly variable: string | undefined;
  private readonly code = readFileSync(`${HARNESS}/audit/shim.sh`, 'utf8');

  /** `home` is an empty directory, so that nothing else comes into PATH with them. */
  constructor(
    private readonly program: string,
    private readonly home: string,
    private readonly bench: string,
  ) {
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
    writeFileSync(path, `#!/bin/sh\n${settings.join(' ')}\n${this.code}`, { mode: 0o700 });
    if (!succeeds(() => accessSync(path, constants.X_OK)))
      throw new Error(`cannot run a program from ${home}; set TMPDIR to a folder that allows it`);
    return path;
  }
}
