/** The syntax tree. Text is a byte string, one character a byte, and nodes hold offsets into it. */

export interface Span {
  readonly start: number;
  /** Just past the last byte. */
  readonly end: number;
}

/** A parse never fails: it notes what is wrong and goes on. The flat arrays spare the rules a walk. */
export interface Tree {
  readonly text: string;
  readonly root: List;
  /** At every depth, in the order they start. */
  readonly lists: readonly List[];
  /** At every depth, in the order they end. */
  readonly calls: readonly Call[];
  readonly functions: readonly FunctionDefinition[];
  /** Those that no other holds. */
  readonly outermostFunctions: readonly FunctionDefinition[];
  /** The last of each name. */
  readonly functionsByName: ReadonlyMap<string, FunctionDefinition>;
  readonly heredocs: readonly Heredoc[];
  readonly comments: readonly Span[];
  /** Each `&&`, `||` and `|` that no command follows. */
  readonly dangling: readonly Span[];
  readonly errors: readonly ParseError[];
  /** Each list is one whole `&&` chain, there is no loop or `[[`, and nothing is wrong. Most bodies are so. */
  readonly plain: boolean;
  /** The results of analyses of this tree. Only script/facts.ts reads and writes it. */
  facts: unknown[] | undefined;
}

export type ParseError = Span &
  (
    | { readonly kind: 'unexpected' }
    /** The span is what opens the construct; `wanted` never came. */
    | { readonly kind: 'unclosed'; readonly wanted: string }
    /** The span must be followed by `wanted`, such as "a command". */
    | { readonly kind: 'incomplete'; readonly wanted: string }
  );

/** Commands in a row. `&&` and `||` bind equally and from the left, so they need no nodes of their own. */
export interface List {
  /** `loop` is a loop's body; `branch` is a branch of an `if` or an arm of a `case`. */
  readonly role: 'root' | 'subshell' | 'group' | 'substitution' | 'condition' | 'branch' | 'loop';
  /** The nearest list that contains this one. Undefined for the root. */
  readonly parent: List | undefined;
  /** The compound command or the substitution that this list belongs to. Undefined for the root. */
  readonly owner: Compound | Substitution | undefined;
  readonly start: number;
  readonly pipelines: readonly Pipeline[];
}

/** The empty string stands where a list just ends, or where the parser recovered from an error. */
export type Operator = '&&' | '||' | ';' | '&' | '\n' | '';

/** Its span takes in a leading `!`, but not the operator that follows. */
export interface Pipeline extends Span {
  readonly kind: 'pipeline';
  /** The list that contains this pipeline. */
  readonly list: List;
  /** Its position in `list.pipelines`. */
  readonly index: number;
  readonly negated: boolean;
  readonly commands: readonly [Command, ...Command[]];
  /** The offset of each `|`. */
  readonly pipes: readonly number[];
  readonly operator: Operator;
  readonly operatorAt: number;
}

export type Command = Call | Compound | FunctionDefinition;

/** What all commands have in common. */
interface CommandBase extends Span {
  /** The pipeline that contains this command, or the function whose whole body it is. */
  readonly parent: Pipeline | FunctionDefinition;
}

/** A simple command. It has no words if it only assigns or redirects. */
export interface Call extends CommandBase {
  readonly kind: 'call';
  readonly assignments: readonly Word[];
  readonly words: readonly Word[];
  readonly redirects: readonly Redirect[];
  /** The list that it stands in. */
  readonly list: List;
}

/** Its span takes in its redirections, but not the lines of their here-docs. */
export interface Compound extends CommandBase {
  readonly kind: 'subshell' | 'group' | 'if' | 'case' | 'for' | 'while' | 'until' | '[[' | '((';
  /** The subject and patterns of a `case`, the variable and items of a `for`, the operands of `[[` and `((`. */
  readonly words: readonly Word[];
  /** In source order: an `if` has a condition before each branch but the `else`. */
  readonly lists: readonly List[];
  readonly redirects: readonly Redirect[];
}

export interface FunctionDefinition extends CommandBase {
  readonly kind: 'function';
  readonly name: Span;
  readonly body: Command;
}

/** Its span starts at the descriptor's number, if it has one. */
export interface Redirect extends Span {
  readonly operator: Span;
  readonly target: Word;
  readonly heredoc: Heredoc | undefined;
}

/** Its span is the operator and the tag. */
export interface Heredoc extends Span {
  /** Without its quotes. */
  readonly tag: string;
  readonly quoted: boolean;
  readonly stripsTabs: boolean;
  /** Its lines, less the end tag's. */
  content: Span;
  closed: boolean;
}

export interface Word extends Span {
  /** Its quotes and expansions. What lies between them is plain text. */
  readonly parts: readonly Part[];
}

/** A part's span takes in its delimiters. */
export type Part = Literal | Nest | Substitution;

/** `'…'`, `$'…'`, or a backslash and the byte it escapes (a newline, in a line splice). */
export interface Literal extends Span {
  readonly kind: 'single' | 'ansi' | 'escape';
}

/** `"…"`; `$x` and `${…}` (see `parameterOf`); `$((…))`; the `(…)` of an array or an extended glob. */
export interface Nest extends Span {
  readonly kind: 'double' | 'parameter' | 'arithmetic' | 'parentheses';
  readonly parts: readonly Part[];
}

/** `$(…)`, `<(…)`, `>(…)` or backquotes. */
export interface Substitution extends Span {
  readonly kind: 'substitution';
  readonly list: List;
  /** The command whose words or redirections contain it. Undefined in the result of `parseHeredocParts`. */
  readonly command: Command | undefined;
}
