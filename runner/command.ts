/** Private types for the subcommands of shtest, such as `shtest lint`. */

import type { LintSettings, PluginFactory } from './plugin.js';

/** A subcommand, `shtest NAME`. */
export interface Command {
  /** What follows `shtest NAME` in the help. */
  readonly usage: string;
  readonly summary: string;
  readonly options: readonly Option[];
  /** Returns the exit status. A thrown error's message is shown as one line, with exit status 2. */
  run(given: Arguments, host: Host): Promise<number>;
}

export interface Option {
  readonly name: string;
  readonly short?: string;
  /** The name of the option's value in the help. Undefined for a flag. */
  readonly value?: string;
  /** Whether the value may be left out. If it is given, it must follow an `=`. */
  readonly optional?: boolean;
  readonly help: string;
}

/** A parsed command line. The readers throw an error that names the option if its value is invalid. */
export interface Arguments {
  readonly paths: readonly string[];
  has(name: string): boolean;
  /** The last value given. */
  text(name: string): string | undefined;
  /** Every value given, split at commas. */
  list(name: string): string[];
  /** The value as a positive integer. */
  count(name: string): number | undefined;
  choice<T extends string>(name: string, choices: readonly T[]): T | undefined;
}

/** The services that the runner provides to a command. */
export interface Host {
  readonly version: string;
  /** Whether standard output is a terminal. */
  readonly terminal: boolean;
  /** Whether to use colour on standard output, given `--no-color` and the environment. */
  readonly colour: boolean;
  /** Returns the number of cores that this process may use. */
  cores(): number;
  /** Returns the scripts in `paths`, or the default suite if it is empty. Throws if a path has no script. */
  findScripts(paths: readonly string[]): Promise<string[]>;
  /** Returns the settings of a script's shtest.yaml. Scripts that share that file get the same object. */
  settingsFor(script: string): Promise<LintSettings>;
  /** Returns the plugins that a script's shtest.yaml names. */
  pluginsFor(script: string): Promise<PluginFactory[]>;
  write(output: string | Uint8Array): void;
  writeError(output: string): void;
  /** Lists the entries on the page of a GitHub Actions job. Does nothing elsewhere, and only warns if it fails. */
  addToJobSummary(heading: string, entries: readonly SummaryEntry[]): Promise<void>;
}

/**
 * An entry in the summary of a GitHub Actions job. It is plain text without control characters, with a one-line title.
 */
export interface SummaryEntry {
  readonly title: string;
  readonly details: string;
}
