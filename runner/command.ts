/** Private types for the subcommands of shtest, such as `shtest lint`. */

import type { LintSettings, PluginFactory } from './plugin.js';

/** A subcommand, `shtest NAME`. */
export interface Command {
  /** What follows `shtest NAME` in the help. */
  readonly usage: string;
  readonly summary: string;
  readonly options: readonly Option[];
  /** Gives the exit status. A thrown error's message is shown as one line, with exit status 2. */
  run(given: Arguments, host: Host): Promise<number>;
}

export interface Option {
  readonly name: string;
  readonly short?: string;
  /** What the help calls the option's value; a switch has none. */
  readonly value?: string;
  /** The value may be left out, so it has to follow an `=`. */
  readonly optional?: boolean;
  readonly help: string;
}

/** A parsed command line. The readers throw an error that names the option if its value is bad. */
export interface Arguments {
  readonly paths: readonly string[];
  has(name: string): boolean;
  /** The last value given. */
  text(name: string): string | undefined;
  /** Every value given, split at commas. */
  list(name: string): string[];
  /** A whole number from 1 up. */
  count(name: string): number | undefined;
  choice<T extends string>(name: string, choices: readonly T[]): T | undefined;
}

/** What the runner lends to a command. */
export interface Host {
  readonly version: string;
  /** Whether standard output is a terminal. */
  readonly terminal: boolean;
  /** Whether standard output takes colour, after `--no-color` and the environment have had their say. */
  readonly colour: boolean;
  /** The cores that this process may really use. */
  cores(): number;
  /** Expands directories, and no path at all, to scripts. Throws if a path is missing or matches none. */
  findScripts(paths: readonly string[]): Promise<string[]>;
  /** The settings of the shtest.yaml that governs a script: the same object for all that it governs. */
  settingsFor(script: string): Promise<LintSettings>;
  /** Returns the plugins that a script's shtest.yaml names. */
  pluginsFor(script: string): Promise<PluginFactory[]>;
  write(output: string | Uint8Array): void;
  writeError(output: string): void;
  /** Lists the entries on the page of a GitHub Actions job. Does nothing elsewhere, and only warns if it fails. */
  addToJobSummary(heading: string, entries: readonly SummaryEntry[]): Promise<void>;
}

/** Plain text without control characters. The title is one line. */
export interface SummaryEntry {
  readonly title: string;
  readonly details: string;
}
