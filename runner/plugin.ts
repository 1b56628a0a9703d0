/** The plugin interface: all that the runner and a plugin know of each other. See docs/reference/plugin-api.md. */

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

export type Severity = 'error' | 'warn';

export interface LintSettings {
  /** False under `--no-chain-lint`: findings would be dropped, so none need be looked for. */
  readonly enabled: boolean;
  readonly strict: boolean;
  /** Levels that shtest.yaml gives; a rule that is not named has its own default. */
  readonly rules: Readonly<Record<string, Severity | 'off'>>;
  /** Functions that take the arguments of `test_expect_success`. */
  readonly wrappers: readonly string[];
  /** The programs under test. */
  readonly programs: readonly string[];
  /** True in a run under `--suppress-all`: what would fail the exit-117 check is to be recorded, and spared it. */
  readonly suppressAll?: boolean;
}

export interface Script {
  /** As the user gave it: absolute, or relative to the working directory. */
  readonly path: string;
  readonly content: Buffer;
}

/** Lines and columns count from 1, and a column counts characters. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** `file` is absolute or relative to the working directory. */
export interface Location extends Place {
  readonly file: string;
}

/** One call of a test function, located at the function's name. */
export interface Definition {
  readonly at: Location;
  /** Just past the call and its body. */
  readonly end?: Place;
  /** Without its quotes; expansions stand as they are written. */
  readonly title: string;
  /** The body as it stands in the file, between its outer quotes, and the place where that text starts. */
  readonly body: { readonly text: string; readonly line: number; readonly column: number };
  /** Whether it makes exactly one test, under this very title. */
  readonly once?: boolean | undefined;
}

export interface Finding {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  readonly at: Location;
  /** An error fails the tests made from this definition. Without one, it is a failure of its own. */
  readonly definition?: Definition | undefined;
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

/** Shell commands that tell the runner how far a body got. Each is silent and leaves `$?` as it was. */
export interface Marks {
  /** Says that link `index` is about to start. */
  enter(index: number): string;
  /** Says that the link entered last has just failed with `$?`, before a `|| return 1` hides that status. */
  readonly failed: string;
  /** Follows a failure inside the negated link `index`, and says if the first of `words` names no command. */
  negated(index: number, words: string): string;
  /** Cheaper marks, which show in a trace and set variables. A body has these or `enter`. Absent under `-x`. */
  readonly light?: LightMarks | undefined;
  /** Absent under `--no-explain`. */
  readonly probes?: Probes | undefined;
}

export interface LightMarks {
  enter(index: number): string;
  /** Costs no system call, and sets `$?` to 0. Only for a link that cannot hang, outside any subshell. */
  readonly pass?: ((index: number) => string) | undefined;
}

/**
 * Shell commands that gather what explains a failure. Each leaves `$?` as it was, but shows under `set -x` unless it
 * is hidden. Words are shell text, and have no effect when they are expanded.
 */
export interface Probes {
  /** Whether the run is under `-x`. */
  readonly traced: boolean;
  hide(commands: string): string;
  /** Stands last in a body that has `LightMarks.pass`. If `$?` is not 0, it runs `PreparedBody.lateProbe`. */
  readonly late: string;
  /** Keeps the variables and the directory until `release`. A failure is followed into the function that `callee` names. */
  hold(place: ProbePlace, callee: string, variables: readonly string[]): string;
  release(place: ProbePlace): string;
  /** Says that the command has failed with `$?`, unless that is 0. */
  failed(place: ProbePlace, variables: readonly string[], files: readonly string[], words: readonly string[]): string;
  /** Says that a `return` or an `exit` is about to give `status`. */
  leaving(place: ProbePlace, variables: readonly string[], status: string): string;
  /** For a function that stands in for `test`, so as to see words that must not be expanded twice. */
  readonly standIn: {
    readonly name: string;
    /** Follows its definition, and brings back the `$?` that `hold` saw. */
    readonly resume: string;
    /** Keeps the function's arguments. */
    readonly keep: string;
    /** The word by which `failed` is given them. */
    readonly kept: string;
  };
  /** After `locate`, the word `located` names what to source in place of `file`. Two must never run at once. */
  readonly source: { locate(file: string): string; readonly located: string };
}

/** Where a probe stands. */
export interface ProbePlace {
  /** Letters and digits, by which `PreparedBody.site` knows it. */
  readonly id: string;
  /** The function that it is in; or in a body, how many holds stand round it. */
  readonly owner: string | number;
}

/** A command that has probes. */
export interface Site {
  readonly link: Link;
  /** The function that it is in; or in a body, the index of its link. */
  readonly owner: string | number;
  readonly excerpt: Excerpt | undefined;
  /** Those that its probes were given. */
  readonly variables: readonly string[];
  /** What its words are the arguments of: a command such as `test`, or `$@`. */
  readonly wordsOf?: string | undefined;
  /** True for brackets or a loop, which have probes only for their redirections. */
  readonly compound: boolean;
  /** What follows its failure: nothing, something else that fails, or an `exit`. */
  readonly sequel: 'none' | 'failure' | 'exit';
}

export interface PreparedBody {
  /**
   * How to put the body to the exit-117 check.
   * - `plain`: as it is.
   * - `grouped`: in braces, for it is sound though not one `&&` chain.
   * - `isolated`: in a subshell, for the check may run a part of it.
   * - `none`: not at all, for it holds no command.
   */
  readonly check: 'plain' | 'grouped' | 'isolated' | 'none';
  /** True if a here-doc in it is never closed, which the shell may only call a syntax error. */
  readonly unclosedHeredoc?: boolean | undefined;
  /** The body with marks in it, to run in its place. */
  readonly marked?: Buffer | undefined;
  /** Asked only when a test fails. Link 0 counts as entered when the body starts. */
  link(index: number): Link | undefined;
  excerpt?(index: number): Excerpt | undefined;
  /** What to report, if anything, now that the shell has not found the command `name` of a negated link. */
  unfound?(index: number, name: string): Finding | undefined;
  /** The probe for a link that has just failed, if it has none in `marked`. The shell has run nothing since. */
  lateProbe?(index: number): Buffer | undefined;
  /** A site of this body, or of any function that has been given probes. Asked only when a test fails. */
  site?(id: string): Site | undefined;
}

/** How code tells a program where it was called from, and lets the audit come between. */
export interface Routing {
  /** The variable for the route: a dot and a number for each call that is under way. */
  readonly variable: string;
  /** Names, and variables as `$NAME`. */
  readonly programs: readonly string[];
  /** The command to put before one that may call a program by its path. In a `job` it must not fork. */
  readonly detour: { readonly plain: string; readonly job: string };
  /** The command that prints what `eval` is to run in place of its arguments. */
  readonly reroute: string;
  /** The functions that must stay as they are; undefined if that goes for all of the test library's. */
  readonly takenOver: readonly string[] | undefined;
}

export interface RoutedBody {
  readonly body: Buffer;
  /** To be defined anew, each only if the shell has a function of its name. */
  readonly functions: readonly { readonly name: string; readonly definition: Buffer }[];
  /** The form of some code that `eval` was given, if it needs another. */
  reroute(code: Buffer): Buffer | undefined;
  /** The calls that a route stands for, the program's first. Undefined if they only try a prerequisite. */
  stack(route: string): readonly Frame[] | undefined;
}

export interface Frame {
  /** Absent in a body that was built at run time. */
  readonly at?: Location | undefined;
  /** The function that the call stands in. */
  readonly helper?: string | undefined;
}

/** One command of a body's chain. */
export interface Link {
  readonly text: string;
  /** Absent for a body that was built at run time. */
  readonly at?: Location | undefined;
}

/** The lines of a file round a command, which starts on `line`. */
export interface Excerpt {
  readonly line: number;
  readonly lines: readonly SourceLine[];
}

export interface SourceLine {
  readonly line: number;
  readonly text: string;
}

export interface Explanation {
  /** The original source with a mark at each finding. */
  readonly source: readonly SourceLine[];
  /** The same findings as a compiler would show them. */
  caret(colour: boolean): string;
  /** The arguments of the shtest command that mends them, if one does. */
  readonly fix?: readonly string[] | undefined;
}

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
  /** Makes the plugins that this shtest.yaml names. */
  pluginsFor(script: string, settings: LintSettings): Promise<Plugin[]>;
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
