/** Changes to shell text that add no line, so `$LINENO` and here-docs stay as they were. */
import type { Span } from '../syntax/tree.js';

export class Edits {
  private readonly edits: (Span & { readonly text: string })[] = [];

  constructor(private readonly text: string) {}

  get isEmpty(): boolean {
    return this.edits.length === 0;
  }

  /** The blanks keep it apart from a keyword, as in `do(a)`. Additions at one place keep their order. */
  before(at: number, addition: string): void {
    const previous = this.text.charAt(at - 1);
    this.after(at, previous === ' ' || previous === '\t' ? `${addition} ` : ` ${addition} `);
  }

  after(at: number, addition: string): void {
    this.edits.push({ start: at, end: at, text: addition });
  }

  replace({ start, end }: Span, text: string): void {
    this.edits.push({ start, end, text });
  }

  /** Undefined if nothing has changed. */
  result(): string | undefined {
    if (this.isEmpty) return undefined;
    let result = '';
    let copied = 0;
    for (const { start, end, text } of this.edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      result += this.text.slice(copied, start) + text;
      copied = end;
    }
    return result + this.text.slice(copied);
  }
}
