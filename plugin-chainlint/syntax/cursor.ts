import { bytes, loadBytes } from './bytes.js';
import { Char } from './characters.js';
import type { Writable } from './links.js';
import type {
  Call,
  Compound,
  FunctionDefinition,
  Heredoc,
  List,
  ParseError,
  Pipeline,
  Span,
  Substitution,
  Word,
} from './tree.js';

export const MAX_DEPTH = 400;
export const MAX_COMMANDS = 4_000_000;

/** The empty array that all nodes share when they have no parts, no redirections and so on. */
export const NONE: readonly never[] = [];

/** Thrown if the text is nested too deeply or has too many commands. The parser throws nothing else. */
export class LimitError extends Error {}

/** The state of one parse: the current offset and the nodes found so far. */
export class Cursor {
  text: string;
  at: number;
  depth = 0;
  /** The list being read. */
  list: List | undefined = undefined;
  /** The `Keyword` bits that would close one of the open constructs. */
  awaited = 0;
  inSubstitution = false;
  /** The value of `Tree.plain` for the text read so far. */
  plain = true;
  /** Here-docs whose lines start after the next newline. */
  pending: Heredoc[] = [];
  /** A stack of the words of the commands that are being read. `wordCount` is its height. */
  readonly words: Word[] = [];
  wordCount = 0;
  /** The substitutions whose command is still being read, in source order. */
  readonly unlinked: Writable<Substitution>[] = [];
  readonly lists: List[] = [];
  readonly calls: Call[] = [];
  readonly redirected: (Call | Compound)[] = [];
  readonly negations: Pipeline[] = [];
  readonly functions: FunctionDefinition[] = [];
  readonly heredocs: Heredoc[] = [];
  readonly comments: Span[] = [];
  readonly dangling: Span[] = [];
  readonly errors: ParseError[] = [];

  constructor(text: string, start: number) {
    this.text = text;
    this.at = start;
    loadBytes(text, start);
  }

  peek(ahead = 0): number {
    return bytes[this.at + ahead] ?? Char.End;
  }

  /** Skips blanks, line continuations and a comment, and returns the next byte. */
  skipBlanks(): number {
    let { at } = this;
    let code = bytes[at] ?? Char.End;
    for (;;) {
      if (code === Char.Space || code === Char.Tab) at++;
      else if (code === Char.Backslash && bytes[at + 1] === Char.Newline) at += 2;
      else break;
      code = bytes[at] ?? Char.End;
    }
    this.at = at;
    return code === Char.Hash ? this.skipComment() : code;
  }

  private skipComment(): number {
    const start = this.at;
    const newline = this.text.indexOf('\n', start);
    this.at = newline < 0 ? this.text.length : newline;
    this.comments.push({ start, end: this.at });
    return this.peek();
  }

  descend(): void {
    if (++this.depth > MAX_DEPTH) throw new LimitError(`nested more than ${MAX_DEPTH} levels deep`);
  }

  unexpected(start: number, end: number): void {
    this.errors.push({ kind: 'unexpected', start, end });
  }

  unclosed(start: number, end: number, wanted: string): void {
    this.errors.push({ kind: 'unclosed', start, end, wanted });
  }

  incomplete(start: number, end: number, wanted: string): void {
    this.errors.push({ kind: 'incomplete', start, end, wanted });
  }
}
