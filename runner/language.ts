/** The private interface between the runner and plugin-chainlint, which parses, lints and instruments shell code. */
import type { Expectations } from './language/expectations.js';
import type { ErrorMessage, RunFinding, TestWithErrors } from './language/errors.js';
import type { InterceptedBody, InterceptionOptions } from './language/interception.js';
import type { InstrumentedFile, Marks, PreparedBody, Probes } from './language/probes.js';
import type {
  Definition,
  Detail,
  Explanation,
  Finding,
  Location,
  PluginFactory,
  RunningTest,
  Script,
  Severity,
} from './plugin.js';

export interface LanguageOptions {
  /** The plugins that shtest.yaml names. */
  readonly plugins?: readonly PluginFactory[];
  /** Receives the error of a plugin that fails, so that the other plugins still run. Without it, `inspect` throws. */
  readonly onPluginError?: (error: unknown) => void;
  /** True in a run with `--suppress-all`: whatever only the run finds is added to the suppressions file. */
  readonly suppressAll?: boolean;
}

/** Everything that the runner asks about shell code. There is one for each shtest.yaml in use. */
export interface Language {
  /** The names of all rules, including those of plugins. */
  readonly rules: readonly string[];
  /** The names of the configuration files that findings depend on, other than shtest.yaml. */
  readonly configFiles: readonly string[];
  /** The names of the programs whose error messages `checkErrors` can use. */
  readonly programs: readonly string[];
  /** Parses a script, and runs the rules and the plugins on it. Throws an error that names the file if it cannot. */
  inspect(script: Script): InspectedScript | undefined;
  /** Returns the functions that a file defines. Those that are not in `wanted` may be left out. */
  functions(file: Script, wanted?: readonly string[]): readonly ShellFunction[];
  /** Returns the command-line options that a test library recognises, without any `=VALUE`. */
  acceptedOptions(content: Buffer): readonly string[];
}

export interface ShellFunction {
  readonly name: string;
  /** The text that follows `NAME ()`. */
  readonly body: Buffer;
  /** Whether it is defined outside any condition, loop or function. */
  readonly certain: boolean;
  /** The commands, variables and arguments in its code. Options, comments and messages are left out. */
  readonly names: readonly string[];
}

/** A finding whose rule's level has been applied. */
export interface LintFinding extends Pick<Finding, 'rule' | 'message' | 'definition'> {
  readonly severity: Severity;
  readonly at: Location;
}

/** The part of an inspection that the `inspected` event carries to summaries and watch mode. */
export interface ScriptFacts {
  readonly sourced: Sourced;
  /** The findings that have an entry in the suppressions file, or that a plugin has accepted. */
  readonly suppressed: readonly Finding[];
  /** Returns, for each suppression that this check covers, how many copies of it match no finding. */
  unusedSuppressions(): ReadonlyMap<string, number>;
  /** The `FILE:LINE` of a command that loads code which lint cannot read, if that has limited the checks. */
  readonly unreadCode: string | undefined;
  /** Returns a result only if it is certain that no file of the suite sets this prerequisite. */
  neverSet(prerequisite: string): NeverSet | undefined;
}

/** A script that has been parsed and checked, together with the files that it sources. */
export interface InspectedScript extends ScriptFacts {
  readonly definitions: readonly Definition[];
  readonly origins: TestOrigins;
  /** The findings of all rules and plugins, except those that are disabled or suppressed. */
  readonly findings: readonly LintFinding[];
  /** Returns the definition that made a test. Call it once for each test, in the order they run. */
  match(test: RunningTest): Definition | undefined;
  /** Instruments a body, and chooses how the shell checks it. `definition` is the result of `match`. */
  prepare(test: RunningTest, definition: Definition | undefined, marks: Marks): PreparedBody;
  /** Returns the findings for the errors that occurred in a test but did not fail it. */
  checkErrors(test: TestWithErrors): readonly RunFinding[];
  /** Returns the findings for loops of tests that never ran. `errors` were printed outside the tests. Call it last. */
  checkLoops(errors: readonly ErrorMessage[]): readonly RunFinding[];
  /** Returns the script, or a file that it is about to source, with probes. Undefined if the file must load unchanged. */
  probe(file: Script, probes: Probes): InstrumentedFile | undefined;
  /** Returns a function that forgets the probes that are added after this call. Their code must not run after that. */
  saveProbes(): () => void;
  /** Returns whether a definition may make more than one test. */
  mayRepeat(definition: Definition): boolean;
  /**
   * Compares a definition's file with its new `content`, whose definitions are `edited`. Returns undefined if anything
   * has changed outside the definition's body.
   */
  bodyEdit(definition: Definition, content: Buffer, edited: readonly Definition[]): BodyEdit | undefined;
  /** Returns a file as the shell can load it from a copy. With `source`, it asks the runner about the files that it sources. */
  copyOf(file: Script, source: Probes['source'] | undefined): InstrumentedFile;
  /** Returns a new tracker of the expectations in a run of the script. `helpers` names the comparison helpers. */
  expectations(helpers: readonly string[]): Expectations;
  /** Instruments a body and the functions that it may call for `shtest audit`. Call it in the order tests run. */
  interceptCalls(body: Buffer, definition: Definition | undefined, options: InterceptionOptions): InterceptedBody;
  /** Returns the annotated source for the findings of one definition, or for a single finding that has none. */
  explain(findings: readonly LintFinding[]): Explanation;
  /** Returns what an editor shows and offers for a finding. Undefined if the finding is in another file. */
  detail(finding: LintFinding): Detail | undefined;
  /** Returns the script with every safe fix applied, or undefined if there is none. */
  fixAll(): Buffer | undefined;
}

/** An edit that is entirely inside the body of one definition. */
export type BodyEdit =
  /** The new text is not one body, for example because it has a stray quote. */
  | { readonly kind: 'overflows' }
  | {
      readonly kind: 'body';
      readonly definition: Definition;
      /**
       * Returns the new body as the shell would expand it, given the old body as the shell expanded it. Returns undefined
       * if the value of some expansion is not known.
       */
      expand(running: Buffer): Buffer | undefined;
    };

export interface NeverSet {
  /** The prerequisite that was probably meant. */
  readonly nearest?: string | undefined;
}

/** Says which lines of the script's own file its tests come from. */
export interface TestOrigins {
  helperCalls(): readonly HelperCall[];
  /** Returns the origin of the running test. `definition` is the result of `match`. */
  originOf(title: string, body: Buffer, definition: Definition | undefined): TestOrigin;
  /** Returns the line after which a definition or a helper call can make no more tests. It may be infinite. */
  lastLineOf(definition: Definition): number;
}

/** A call of a function that makes tests, outside the script's functions. Its title comes from its arguments. */
export interface HelperCall extends Definition {
  /** Returns whether it leads to a definition. If not, the function makes its tests with `eval` or its own code. */
  hasDefinition(): boolean;
}

export interface TestOrigin {
  /** The call that made the test, or several if they cannot be told apart. */
  readonly calls: readonly HelperCall[];
  /** A line that the script has reached. It will not return to an earlier one. */
  readonly line: number;
}

/** The files that a script sources outside its tests, directly or through other files. */
export interface Sourced {
  /** Every path that is known without running the script, whether or not the file exists. */
  readonly paths: readonly string[];
  /** Whether `paths` is complete. It is not if the script also sources a path that is only known at run time. */
  readonly complete: boolean;
}
