/**
 * Finds the definition that a running test came from. dash has no `$LINENO`, so tests are matched by their title and
 * body.
 */
import { asBytes, type ByteString } from '../../runner/text/bytes.js';
import { lastUpTo } from '../syntax/search.js';
import { HOLE } from './decoded.js';
import type { TestDefinition } from './find.js';

/** The literal pieces of a text. Anything may come between two of them. */
type Pattern = readonly string[];

interface Entry {
  /** The position of the definition in source order. */
  readonly index: number;
}

interface Literal extends Entry {
  readonly body: string;
}

/** A definition that has an expansion in its title or its body. */
interface Candidate extends Entry {
  readonly title: Pattern;
  readonly body: Pattern;
  /** The number of literal bytes. A candidate with more of them is a better match. */
  readonly weight: number;
  /**
   * Whether this is a call of a wrapper, with a hole added before and after each argument for text that the wrapper
   * adds.
   */
  readonly padded: boolean;
}

/**
 * Candidates whose first and last literal pieces have the same lengths. They are indexed by those pieces of the title,
 * and then of the body.
 */
interface Shape {
  readonly sample: Candidate;
  readonly buckets: Map<string, Map<string, Candidate[]>>;
}

/** In a bucket that is larger than this, the first match in source order is used instead of the best one. */
const SMALL_BUCKET = 32;

/**
 * Returns whether a body may have come from a definition: either the definition has no finding, or the body has the
 * same problem.
 */
export type Confirm = (index: number, body: ByteString) => boolean;

export class Matcher {
  /** The definitions that have no expansions, by title. */
  private readonly literal = new Map<string, Literal[]>();
  private readonly shapes = new Map<string, Shape>();
  private readonly definitions: readonly TestDefinition[];
  private readonly confirm: Confirm;
  private previous = -1;

  /** `definitions` must be in the order in which the shell reads them. */
  constructor(definitions: readonly TestDefinition[], confirm: Confirm) {
    this.definitions = definitions;
    this.confirm = confirm;
  }

  /** Returns the index of the definition that a test came from, if any. */
  match(rawTitle: ByteString, rawBody: ByteString): number | undefined {
    const title = rawTitle.replaceAll('\r\n', '\n');
    const body = trimmed(rawBody.replaceAll('\r\n', '\n'));
    // A script with no loops, functions or expansions never needs the index.
    const next = this.definitions[this.previous + 1];
    if (next?.title.text === title && trimmed(next.body.text) === body) return ++this.previous;
    if (this.literal.size + this.shapes.size === 0) this.buildIndex();
    const found = this.same(title, body) ?? this.bestFit(title, body);
    if (found) this.previous = found.index;
    return found?.index;
  }

  private buildIndex(): void {
    this.definitions.forEach(({ title, body, wrapped, announced }, index) => {
      announced?.forEach((each) => {
        this.add(index, each.title, trimmed(each.body), false);
        if (wrapped) this.add(index, HOLE + each.title + HOLE, each.body && HOLE + trimmed(each.body) + HOLE, true);
      });
      if (announced) return;
      this.add(index, title.text, trimmed(body.text), false);
      if (wrapped) this.add(index, HOLE + title.text + HOLE, HOLE + trimmed(body.text) + HOLE, true);
    });
  }

  private add(index: number, titleText: string, bodyText: string, padded: boolean): void {
    if (!titleText.includes(HOLE) && !bodyText.includes(HOLE))
      return append(this.literal, titleText, { index, body: bodyText });
    const title = titleText.split(HOLE);
    const body = bodyText.split(HOLE);
    const weight = titleText.length - (title.length - 1) + bodyText.length - (body.length - 1);
    const candidate = { index, title, body, weight, padded };
    const name = `${shapeOf(title)},${shapeOf(body)}`;
    const shape: Shape = this.shapes.get(name) ?? { sample: candidate, buckets: new Map() };
    const byBody = shape.buckets.get(edges(title, titleText)) ?? new Map<string, Candidate[]>();
    this.shapes.set(name, shape);
    shape.buckets.set(edges(title, titleText), byBody);
    append(byBody, edges(body, bodyText), candidate);
  }

  /** Returns the position in a bucket of the first entry after the previous match. It wraps around at the end. */
  private nextIn(bucket: readonly Entry[]): number {
    return (lastUpTo(bucket, this.previous, ({ index }) => index) + 1) % bucket.length;
  }

  private same(title: string, body: string): Literal | undefined {
    const bucket = this.literal.get(title);
    if (!bucket) return undefined;
    const first = this.nextIn(bucket);
    for (let step = 0; step < bucket.length; step++) {
      const each = bucket[(first + step) % bucket.length];
      if (each?.body === body) return each;
    }
    return undefined;
  }

  private bestFit(title: string, body: string): Candidate | undefined {
    const fits: Candidate[] = [];
    for (const { sample, buckets } of this.shapes.values()) {
      const bucket = buckets.get(edges(sample.title, title))?.get(edges(sample.body, body));
      if (!bucket) continue;
      const first = this.nextIn(bucket);
      // Try the previous match second, because a loop repeats it.
      for (let step = 0; step < bucket.length; step++) {
        const candidate = bucket[(first + (step < 2 ? bucket.length - step : step - 1)) % bucket.length];
        if (!candidate || !fitsPattern(candidate.title, title) || !fitsPattern(candidate.body, body)) continue;
        fits.push(candidate);
        if (bucket.length > SMALL_BUCKET) break;
      }
    }
    if (fits.length === 0) return undefined;
    const distance = ({ index }: Candidate): number => (index > this.previous ? index : index + 2 ** 32);
    fits.sort((a, b) => b.weight - a.weight || Number(a.padded) - Number(b.padded) || distance(a) - distance(b));
    // The call inside a wrapper also matches. Prefer the wrapper's caller, whose arguments fill the holes.
    const best = fits[0];
    if (best && !best.padded && best.body.length > 1) {
      const caller = fits.find(({ padded, weight }) => padded && weight + best.weight <= title.length + body.length);
      if (caller) fits.unshift(caller);
    }
    // A body with holes may also match a test from another definition or from an `eval`, so confirm it unless the title
    // is unique.
    const isSure = (each: Candidate): boolean =>
      each.body.length === 1 || (fits.length === 1 && /\w/.test(each.title.join('')));
    return fits.find((each) => isSure(each) || this.confirm(each.index, asBytes(body)));
  }
}

function append<T>(buckets: Map<string, T[]>, key: string, entry: T): void {
  const bucket = buckets.get(key);
  if (bucket) bucket.push(entry);
  else buckets.set(key, [entry]);
}

/**
 * Removes leading and trailing newlines. The runner gets a here-doc body with an extra newline before it, and with none
 * after it.
 */
function trimmed(body: string): string {
  let start = 0;
  let end = body.length;
  while (body[start] === '\n') start++;
  while (end > start && body[end - 1] === '\n') end--;
  return body.slice(start, end);
}

function shapeOf(pattern: Pattern): string {
  return pattern.length === 1 ? '' : `${pattern[0]?.length} ${pattern.at(-1)?.length}`;
}

/** Returns the start and the end of `text`, as long as the first and the last literal piece of `pattern`. */
function edges(pattern: Pattern, text: string): string {
  if (pattern.length === 1) return text;
  return text.slice(0, pattern[0]?.length) + text.slice(text.length - (pattern.at(-1)?.length ?? 0));
}

/** Returns whether a text matches a pattern. The bucket's key has already matched the first and the last piece. */
function fitsPattern(pattern: Pattern, text: string): boolean {
  if (pattern.length === 1) return true;
  let at = pattern[0]?.length ?? 0;
  for (const piece of pattern.slice(1, -1)) {
    const found = text.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return at + (pattern.at(-1)?.length ?? 0) <= text.length;
}
