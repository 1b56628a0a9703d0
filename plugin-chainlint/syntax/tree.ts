/**
 * The syntax tree of shell code. The text is a byte string, with one character for each byte, and nodes store offsets
 * into it.
 */
import type { ByteString } from '../../runner/text/bytes.js';

export interface Span {
  readonly start: number;
  /** The offset just after the last byte. */
  readonly end: number;
}

/**
 * The result of a parse. Syntax errors do not stop the parser: it records them in `errors` and continues. The flat
 * arrays let a rule find nodes without walking the tree.
 */
export interface Tree {
  readonly text: ByteString;
  readonly root: List;
  /** All lists, at any depth, in the order in which they start. */
  readonly lists: readonly List[];
  /** All simple commands, at any depth, in the order in which they end. */
  readonly calls: readonly Call[];
  /** All commands that have a redirection, at any depth, in the order in which they end. */
  readonly redirected: readonly (Call | Compound)[];
  /** All pipelines that start with `!`, at any depth, in the order in which they end. */
  readonly negations: readonly Pipeline[];
  /** All function definitions, at any depth, in the order in which they end. */
  readonly functions: readonly FunctionDefinition[];
  /** The functions that are not defined inside another function, in source order. */
  readonly outermostFunctions: readonly FunctionDefinition[];
  /** The last definition of each function. */
  readonly functionsByName: ReadonlyMap<string, FunctionDefinition>;
  readonly heredocs: readonly Heredoc[];
  readonly comments: readonly Span[];
  /** Each `&&`, `||` and `|` that no command follows. */
  readonly dangling: readonly Span[];
  readonly errors: readonly ParseError[];
  /**
   * True if every list is one complete `&&` chain, and there is no loop, `[[` or error. Most test bodies are plain, and
   * many rules can skip them.
   */
  readonly plain: boolean;
  /** The results of analyses of this tree. Only script/facts.ts reads and writes it. */
  facts: StoredFact | undefined;
}

/** The result of one analysis, in a linked list of those about the same object. See script/facts.ts. */
export interface StoredFact<Value = unknown> {
  readonly owner: object;
  /** The function that computed the value. */
  readonly compute: unknown;
  readonly value: Value;
  readonly earlier: StoredFact | undefined;
}

export type ParseError = Span &
  (
    | { readonly kind: 'unexpected' }
    /** The span is the token that opens a construct. `wanted` is the missing token that should continue or close it. */
    | { readonly kind: 'unclosed'; readonly wanted: string }
    /** The span must be followed by `wanted`, such as "a command". */
    | { readonly kind: 'incomplete'; readonly wanted: string }
  );

/** A sequence of pipelines. `&&` and `||` have equal precedence and group from the left, so they need no nodes. */
export interface List {
  /** What the list is for. `loop` is a loop's body; `branch` is a branch of an `if` or an arm of a `case`. */
  readonly role: 'root' | 'subshell' | 'group' | 'substitution' | 'condition' | 'branch' | 'loop';
  /** The nearest list that contains this one. Undefined for the root. */
  readonly parent: List | undefined;
  /** The compound command or the substitution that this list belongs to. Undefined for the root. */
  readonly owner: Compound | Substitution | undefined;
  readonly start: number;
  readonly pipelines: readonly Pipeline[];
}

/** What follows a pipeline. It is empty at the end of a list, and where the parser recovered from an error. */
export type Operator = '&&' | '||' | ';' | '&' | '\n' | '';

/** One or more commands joined by `|`. The span includes a leading `!`, but not the operator that follows. */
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
  /** The nearest list that contains this command. */
  readonly list: List;
}

/** A compound command. The span includes its redirections, but not the lines of their here-docs. */
export interface Compound extends CommandBase {
  readonly kind: 'subshell' | 'group' | 'if' | 'case' | 'for' | 'while' | 'until' | '[[' | '((';
  /** The subject and patterns of a `case`, the variable and items of a `for`, the operands of `[[` and `((`. */
  readonly words: readonly Word[];
  /** The nested lists, in source order. In an `if`, a condition comes before each branch except the `else`. */
  readonly lists: readonly List[];
  readonly redirects: readonly Redirect[];
}

export interface FunctionDefinition extends CommandBase {
  readonly kind: 'function';
  readonly name: Span;
  readonly body: Command;
}

/** A redirection. The span includes the number of the file descriptor, if there is one. */
export interface Redirect extends Span {
  readonly operator: Span;
  readonly target: Word;
  readonly heredoc: Heredoc | undefined;
}

/** A here-doc. The span covers the `<<` and the tag. */
export interface Heredoc extends Span {
  /** The tag, without its quotes. */
  readonly tag: ByteString;
  readonly quoted: boolean;
  readonly stripsTabs: boolean;
  /** The lines of the here-doc, without the line that has the end tag. */
  content: Span;
  /** Whether the end tag was found. */
  closed: boolean;
}

export interface Word extends Span {
  /** The quotes, escapes and expansions in the word. Everything between them is plain text. */
  readonly parts: readonly Part[];
}

/** A quote, an escape or an expansion in a word. The span includes the delimiters. */
export type Part = Literal | Nest | Substitution;

/** `'…'`, `$'…'`, or a backslash and the byte it escapes (a newline, in a line splice). */
export interface Literal extends Span {
  readonly kind: 'single' | 'ansi' | 'escape';
}

/**
 * A part that can contain other parts: `"…"`; `$x` and `${…}` (see `parameterOf`); `$((…))`; or the `(…)` of an array
 * or an extended glob.
 */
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
