/** Rewrites shell code for all instrumentation passes. */
import type { Span } from '../syntax/tree.js';

/**
 * Collects changes to a text, or to the part of it in `span`. Offsets always refer to the whole original text.
 * Passes must add no newline, so that `$LINENO` and here-docs are not affected.
 */
export class Rewriter {
  private readonly edits: (Span & { readonly text: string })[] = [];

  constructor(
    private readonly text: string,
    private readonly span: Span = { start: 0, end: text.length },
  ) {}

  get isEmpty(): boolean {
    return this.edits.length === 0;
  }

  /** Inserts text exactly as given. Insertions at the same offset keep their order. */
  insert(at: number, text: string): void {
    this.edits.push({ start: at, end: at, text });
  }

  /** Inserts words with a space on each side, which separates them from a keyword, as in `do(a)`. */
  insertWords(at: number, words: string): void {
    const previous = this.text.charAt(at - 1);
    this.insert(at, previous === ' ' || previous === '\t' ? `${words} ` : ` ${words} `);
  }

  replace({ start, end }: Span, text: string): void {
    this.edits.push({ start, end, text });
  }

  /** Returns the text of the span with all changes applied. */
  result(): string {
    let result = '';
    let copied = this.span.start;
    for (const { start, end, text } of this.edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      result += this.text.slice(copied, start) + text;
      copied = end;
    }
    return result + this.text.slice(copied, this.span.end);
  }
}
