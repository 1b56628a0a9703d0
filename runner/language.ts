/** The private interface between the runner and plugin-chainlint, which parses and instruments shell code. */

import type { Marks, PreparedBody, Probes, SourceLine } from './language/probes.js';
import type { RoutedBody, Routing } from './language/interception.js';
import type { Definition, Finding, LintSettings, Place, Script } from './plugin.js';

/** A plugin module's default export. Called once a run for each shtest.yaml in use, and in an editor for each check. */
export type PluginFactory = (settings: LintSettings) => Plugin;

export interface Plugin {
  readonly name: string;
  /** The rules that shtest.yaml may give a level to. */
  readonly rules?: readonly string[];
  /** The names of its own files of settings. An editor checks again, and `--watch` runs again, when one changes. */
  readonly reads?: readonly string[];
  /**
   * Looks at a script before it runs. `definitions` are those that earlier plugins found.
   * Throwing refuses the script: the error's message, which names the file, is shown and shtest exits 2.
   */
  inspect(script: Script, definitions: readonly Definition[]): Inspection;
  /** The functions that a file defines, by which the runner knows a test library. Any not `wanted` may be left out. */
  functions?(file: Script, wanted?: readonly string[]): readonly ShellFunction[];
}

export interface ShellFunction {
  readonly name: string;
  /** What follows `NAME ()`. */
  readonly body: Buffer;
  /** Whether no condition, loop or function stands round its definition. */
  readonly certain: boolean;
  /** The words of its code: commands, variables and arguments, but not options, nor the prose of comments and messages. */
  readonly names: readonly string[];
}

export interface Inspection {
  /** In the script and in the files it sources. */
  readonly definitions?: readonly Definition[];
  readonly findings?: readonly Finding[];
  readonly sourced?: Sourced;
  /** The definition that made a test. Called once for each test, in the order they run. */
  match?(test: RunningTest): Definition | undefined;
  /** Readies a body for the shell. `definition` is what `match` gave. */
  prepare?(test: RunningTest, definition: Definition | undefined, marks: Marks): PreparedBody;
  /**
   * A copy of the script, or of a file that it is about to source, with probes in its functions. It has the same
   * lines, and is loaded in the file's place. Undefined if the file is to load as it is. Unless it `keepsName`, the
   * shell knows the copy by a path of its own.
   */
  probe?(file: Script, probes: Probes, keepsName: boolean): Buffer | undefined;
  /** Asked about the text that a failure shows, so that its secrets can be masked. */
  variableUses?(text: string): VariableUses;
  /** For `shtest audit`: has a body, and the functions that it may call, keep a route. Called in the order tests run. */
  route?(body: Buffer, definition: Definition | undefined, routing: Routing): RoutedBody | undefined;
  /** Asked of a prerequisite that a test was skipped for. Undefined unless it is certain that nothing sets it. */
  neverSet?(prerequisite: string): NeverSet | undefined;
  /** Shows this inspection's findings of one definition, or a single finding that has none. */
  explain?(findings: readonly Finding[]): Explanation;
  /** What was found too, but is on record as accepted. It is only counted. */
  readonly suppressed?: readonly Finding[];
  /** Asked of the first plugin, about each later one's findings: those that stand, and those that are suppressed. */
  sift?(findings: readonly Finding[]): Required<Pick<Inspection, 'findings' | 'suppressed'>>;
  /** For an editor. If a finding's own plugin has no answer, the first plugin is asked. */
  detail?(finding: Finding): Detail | undefined;
  /** For an editor: the script with every safe fix made, if there is any. */
  fixAll?(): Buffer | undefined;
}

/** What some shell text, even a line on its own, seems to do with variables. */
export interface VariableUses {
  readonly read: readonly string[];
  /** Those whose values are cut or changed as they are expanded. */
  readonly altered: readonly string[];
  /** Those that may reach a command's environment. `start` and `end` are the offsets of the value. */
  readonly assigned: readonly {
    readonly name: string;
    readonly start: number;
    readonly end: number;
    readonly value: string | { readonly variable: string };
  }[];
}

export interface NeverSet {
  /** The name that was probably meant. */
  readonly nearest?: string | undefined;
}

export interface Detail {
  /** What to underline. */
  readonly range: Range;
  /** What goes wrong, and what to type. */
  readonly advice?: string | undefined;
  /** The edits that mend it, if that is safe. */
  fix?(): readonly TextEdit[] | undefined;
  /** The edits that silence it with a comment. */
  disable?(): readonly TextEdit[] | undefined;
}

export interface Range {
  readonly start: Place;
  /** Just past the last character. */
  readonly end: Place;
}

export interface TextEdit {
  readonly range: Range;
  readonly text: string;
}

/** The files that a script sources outside its tests, at any depth. */
export interface Sourced {
  /** Every path that can be worked out without running anything, whether or not the file exists. */
  readonly paths: readonly string[];
  /** False if some other path could not be worked out. */
  readonly complete: boolean;
}

/** The bytes that the shell passed to a test function, after expansion. */
export interface RunningTest {
  readonly title: Buffer;
  readonly body: Buffer;
}

export interface Explanation {
  /** The original source with a mark at each finding. */
  readonly source: readonly SourceLine[];
  /** The same findings as a compiler would show them. */
  caret(colour: boolean): string;
  /** The arguments of the shtest command that mends them, if one does. */
  readonly fix?: readonly string[] | undefined;
}
