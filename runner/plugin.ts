/** The public plugin API, published as `shtest/plugin`. See docs/reference/plugin-api.md. */

/** The default export of a plugin module. It is called once for each pass over the scripts of a shtest.yaml. */
export type PluginFactory = (settings: LintSettings) => Plugin;

export interface Plugin {
  readonly name: string;
  /** The names of its rules, which shtest.yaml and `--rules` then accept. */
  readonly rules?: readonly string[];
  /** The names of its own configuration files. The editor and `--watch` check again when one changes. */
  readonly reads?: readonly string[];
  /** Checks one script. If it throws, the script is not run, and shtest exits with status 2. */
  inspect(script: ParsedScript, definitions: readonly Definition[]): Inspection;
}

export type Severity = 'error' | 'warn';

export interface LintSettings {
  /** Whether lint is on. Under `--no-chain-lint` it is not, and all findings are dropped. */
  readonly enabled: boolean;
  readonly strict: boolean;
  /** The levels that shtest.yaml gives to rules. shtest applies them to a plugin's findings. */
  readonly rules: Readonly<Record<string, Severity | 'off'>>;
  /** The functions that take the same arguments as `test_expect_success`. */
  readonly wrappers: readonly string[];
  /** The programs under test. */
  readonly programs: readonly string[];
  /** The absolute directories that shtest.yaml adds to `PATH`. */
  readonly path: readonly string[];
}

export interface Script {
  /** The file's path: absolute, or relative to the working directory. */
  readonly path: string;
  readonly content: Buffer;
}

export interface ParsedScript extends Script {
  /** The syntax tree of the file. A test's body is the last child of the call that defines the test. */
  readonly tree: Node;
  /** The functions that the script and the files that it sources define. */
  readonly functions: readonly Node[];
  /** Returns the nodes of `tree`, then those of the test bodies in sourced files. */
  walk(): Node[];
  /** Returns the syntax tree of a test's body. */
  treeOf(definition: Definition): Node | undefined;
}

/** Lines and columns count from 1. A column counts characters. */
export type Position = { readonly line: number; readonly column: number };
export type Location = Position & { readonly file: string };
/** A part of a file. `end` is just past the last character. */
export type Range = { readonly start: Position; readonly end: Position };

export type CompoundKind = 'subshell' | 'group' | 'if' | 'case' | 'for' | 'while' | 'until' | '[[' | '((';
export type WordKind = 'word' | 'assignment' | 'parameter' | 'substitution';

/** A node of the read-only syntax tree, located at its first character. */
export interface Node extends Location {
  readonly kind: 'list' | 'pipeline' | 'call' | 'function' | 'redirect' | 'comment' | CompoundKind | WordKind;
  /** Its code, without the quoting of the test body. `\0` stands for what the shell expands before the test runs. */
  readonly text: string;
  readonly parent: Node | undefined;
  readonly children: readonly Node[];
  /** The test whose body contains it. */
  readonly definition: Definition | undefined;
  /** The name of a function, or of the variable in an assignment or a parameter. */
  readonly name: string | undefined;
  /** A word without its quotes. Undefined if it contains an expansion. */
  readonly value: string | undefined;
  /** The operator after a pipeline (`&&`), of a redirect (`>>`) or in a parameter (`:-`). */
  readonly operator: string | undefined;
  /** What a call runs. For `env A=1 timeout 5 grep x`, that is `grep x`. */
  readonly command: ParsedCommand | undefined;
  /** Returns this node and all the nodes in it, each before its children. */
  walk(): Node[];
}

export interface ParsedCommand {
  /** The command's name, without quotes or a directory. */
  readonly name: string;
  readonly options: readonly { readonly name: string; readonly value: string | undefined }[];
  readonly operands: readonly Node[];
  /** The last definition of this name among the script's `functions`. */
  readonly callee: Node | undefined;
  /** Whether the test, or the enclosing function, is certain to fail (`must`) or can fail (`may`) if the call fails. */
  readonly failsTest: { readonly must: boolean; readonly may: boolean };
  /** The arguments and redirect targets that name files which it is known to read or write. */
  readonly files: { readonly read: readonly Node[]; readonly written: readonly Node[] };
}

/** One call of a test function, such as `test_expect_success`. */
export interface Definition {
  readonly at: Location;
  /** Just past the call and its body. */
  readonly end?: Position;
  /** Without its quotes. Variables are not expanded. */
  readonly title: string;
  /** The body as it is written between its outer quotes, and where that text starts. */
  readonly body: Position & { readonly text: string };
  /** Whether it makes exactly one test, with exactly this title. */
  readonly once?: boolean | undefined;
}

export interface Finding {
  readonly rule: string;
  /** The rule's level if shtest.yaml gives it none. The default is `error`. */
  readonly severity?: Severity;
  readonly message: string;
  /** What goes wrong and what to write instead, for the formats that have room for it. */
  readonly advice?: string | undefined;
  readonly at: Node | Location;
  /** The test that an error fails; by default that of the node `at`. Without one, an error is a failure of its own. */
  readonly definition?: Definition | undefined;
  /** The edits that `--fix` makes. shtest adds the quoting, and drops a fix whose result does not parse. */
  readonly fix?: readonly Edit[] | undefined;
}

export type Edit = { readonly text: string } & ({ replace: Node } | { before: Node } | { after: Node });

/** What a plugin found in one script. Most plugins need only `findings`. */
export interface Inspection {
  readonly findings?: readonly Finding[];
  /** Findings that the plugin itself has accepted. The summary of a run counts them. */
  readonly suppressed?: readonly Finding[];
  /** Tests that shtest does not recognize by itself. Later plugins receive them too. */
  readonly definitions?: readonly Definition[];
  /** Returns which of those definitions made a running test. */
  match?(test: RunningTest): Definition | undefined;
  /** Returns what a report shows for the plugin's findings in one test, in place of the annotated body. */
  explain?(findings: readonly Finding[]): Explanation;
  /** Returns what an editor shows and offers for a finding, in place of the default. */
  detail?(finding: Finding): Detail | undefined;
}

/** The arguments that the shell passed to a test function, after expansion. */
export type RunningTest = { readonly title: Buffer; readonly body: Buffer };

export interface Explanation {
  readonly source: readonly { readonly line: number; readonly text: string }[];
  /** Returns the findings as a compiler would print them, for a terminal. */
  caret?(colour: boolean): string;
  /** The arguments of a shtest command that fixes the findings. */
  readonly fix?: readonly string[] | undefined;
}

export interface Detail {
  /** What to underline. */
  readonly range: Range;
  readonly advice?: string | undefined;
  /** Returns the edits of a quick fix. */
  fix?(): readonly TextEdit[] | undefined;
  /** Returns the edits that disable the rule here with a comment. */
  disable?(): readonly TextEdit[] | undefined;
}

export type TextEdit = { readonly range: Range; readonly text: string };
