/** Tells which definition made a running test. dash has no `$LINENO`, so only the title and the body can. */
import { lastUpTo } from '../syntax/search.js';
import { HOLE } from './decoded.js';
import type { TestDefinition } from './find.js';

/** The literal stretches of a text, between which anything may stand. */
type Pattern = readonly string[];

interface Entry {
  /** Its place in the order of the source. */
  readonly index: number;
}

interface Literal extends Entry {
  readonly body: string;
}

/** A definition with a hole in it. */
interface Candidate extends Entry {
  readonly title: Pattern;
  readonly body: Pattern;
  /** How many bytes of a test it accounts for. */
  readonly weight: number;
  /** Whether it is a wrapper's arguments with room round them for what the wrapper adds. */
  readonly padded: boolean;
}

/** Candidates whose first and last stretches have the same lengths, by those of the title, then of the body. */
interface Shape {
  readonly sample: Candidate;
  readonly buckets: Map<string, Map<string, Candidate[]>>;
}

/** In a bucket larger than this, the first fit in source order is taken, not the best. */
const SMALL_BUCKET = 32;

/** Whether a definition may be blamed for this body: it is sound, or the body has its flaw. */
export type Confirm = (index: number, body: string) => boolean;

export class Matcher {
  /** By title, which is short and seldom shared. */
  private readonly literal = new Map<string, Literal[]>();
  private readonly shapes = new Map<string, Shape>();
  private readonly definitions: readonly TestDefinition[];
  private readonly confirm: Confirm;
  private previous = -1;

  /** `definitions` are in the order the shell meets them. */
  constructor(definitions: readonly TestDefinition[], confirm: Confirm) {
    this.definitions = definitions;
    this.confirm = confirm;
  }

  /** The index of the definition. Titles and bodies are byte strings. */
  match(rawTitle: string, rawBody: string): number | undefined {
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

  /** Where the first candidate after the previous match is, going round at the end. */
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
      // The previous match comes second, for a loop.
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
    // The call inside a wrapper fits too, but the wrapper's caller, whose text fills its holes, made the test.
    const best = fits[0];
    if (best && !best.padded && best.body.length > 1) {
      const caller = fits.find(({ padded, weight }) => padded && weight + best.weight <= title.length + body.length);
      if (caller) fits.unshift(caller);
    }
    // Holes can fit a body that came from elsewhere: from a rival, or from an `eval` if no title vouches for it.
    const isSure = (each: Candidate): boolean =>
      each.body.length === 1 || (fits.length === 1 && /\w/.test(each.title.join('')));
    return fits.find((each) => isSure(each) || this.confirm(each.index, body));
  }
}

function append<T>(buckets: Map<string, T[]>, key: string, entry: T): void {
  const bucket = buckets.get(key);
  if (bucket) bucket.push(entry);
  else buckets.set(key, [entry]);
}

/** A here-doc body reaches the runner with a newline before it, and `$(cat)` drops those after it. */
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

function edges(pattern: Pattern, text: string): string {
  if (pattern.length === 1) return text;
  return text.slice(0, pattern[0]?.length) + text.slice(text.length - (pattern.at(-1)?.length ?? 0));
}

/** The first and the last stretch are known to be in place, by the key. */
function fitsPattern(pattern: Pattern, text: string): boolean {
  if (pattern.length === 1) return true;
  let at = pattern[0]?.length ?? 0;
  for (const stretch of pattern.slice(1, -1)) {
    const found = text.indexOf(stretch, at);
    if (found < 0) return false;
    at = found + stretch.length;
  }
  return at + (pattern.at(-1)?.length ?? 0) <= text.length;
}
