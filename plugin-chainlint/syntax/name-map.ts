import type { Span } from './tree.js';

/**
 * A map from names to values, in which a span of a text can be looked up. Use it where most look-ups find nothing: it
 * rules those out by their first character and their length, and so avoids copying and hashing the span.
 */
export class NameMap<Value> {
  /** For each first character, a bit for the length of each name that starts with it, modulo 32. */
  private readonly lengths = new Int32Array(256);
  private readonly values: ReadonlyMap<string, Value>;

  constructor(entries: Iterable<readonly [string, Value]>) {
    this.values = new Map(entries);
    for (const name of this.values.keys())
      this.lengths[name.charCodeAt(0)] = (this.lengths[name.charCodeAt(0)] ?? 0) | (1 << name.length);
  }

  get(text: string, { start, end }: Span): Value | undefined {
    const mayExist = (this.lengths[text.charCodeAt(start)] ?? 0) & (1 << (end - start));
    return mayExist ? this.values.get(text.slice(start, end)) : undefined;
  }
}
