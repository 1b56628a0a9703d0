/** Where a file's code mentions a name. It goes by the text, so that it sees into bodies, here-docs and `eval` alike. */
import { holding } from '../syntax/search.js';
import type { ParsedFile } from './file.js';
import type { TestDefinition } from './find.js';

interface Index {
  readonly asked: Map<string, readonly number[]>;
  /** Every run of letters, digits and `_`. */
  words?: Map<string, number[]>;
}

/** After this many searches of one file, an index of all its words costs less than more of them. */
const MAX_SEARCHES = 200;
/** How far the start of a line is looked for. */
const MAX_LINE = 400;

const indexes = new WeakMap<ParsedFile, Index>();

/** In order: the offsets at which `name` stands with no letter, digit or `_` beside it, outside titles and comments. */
export function mentionsOf(file: ParsedFile, name: string): readonly number[] {
  let index = indexes.get(file);
  if (!index) indexes.set(file, (index = { asked: new Map() }));
  let found = index.asked.get(name);
  if (!found) {
    const { text } = file.tree;
    const places =
      index.asked.size < MAX_SEARCHES ? search(text, name) : lookUp(text, (index.words ??= wordsOf(text)), name);
    found = places.filter((at) => !isInTitle(file, at));
    index.asked.set(name, found);
  }
  return found;
}

const RARE = /[jkquvwxz]../;

function search(text: string, name: string): number[] {
  const places: number[] = [];
  // `indexOf` stops at each copy of the first letter, so it is given the name from a rare one on.
  const skipped = Math.max(0, name.search(RARE));
  const rest = name.slice(skipped);
  for (let next = text.indexOf(rest, skipped); next >= 0 && name !== '';) {
    const at = next - skipped;
    const found = text.startsWith(name, at);
    if (found && standsInCode(text, at, name)) places.push(at);
    next = text.indexOf(rest, next + (found ? name.length : 1));
  }
  return places;
}

function wordsOf(text: string): Map<string, number[]> {
  const words = new Map<string, number[]>();
  for (const { 0: word, index } of text.matchAll(/\w+/g)) {
    const places = words.get(word);
    if (places) places.push(index);
    else words.set(word, [index]);
  }
  return words;
}

/** By the rarest word in the name. */
function lookUp(text: string, words: ReadonlyMap<string, readonly number[]>, name: string): number[] {
  const [rarest] = [...name.matchAll(/\w+/g)]
    .map(({ 0: word, index }) => ({ index, places: words.get(word) ?? [] }))
    .sort((a, b) => a.places.length - b.places.length);
  return (
    rarest?.places
      .map((at) => at - rarest.index)
      .filter((at) => text.startsWith(name, at) && standsInCode(text, at, name)) ?? search(text, name)
  );
}

const START = /(?<!\w)(?<!^[ \t]{0,40}#.{0,400})/my;
const END = /(?!\w)/y;

/** Whether it is a whole word, on a line that is no comment. */
function standsInCode(text: string, at: number, name: string): boolean {
  START.lastIndex = at;
  END.lastIndex = at + name.length;
  return END.test(text) && START.test(text);
}

function isInTitle(file: ParsedFile, at: number): boolean {
  const title = definitionAt(file, at)?.title;
  return title !== undefined && title.start <= at && at < title.end;
}

export function definitionAt({ definitions }: ParsedFile, at: number): TestDefinition | undefined {
  return holding(definitions, at);
}

/** What stands before `at` on its line. */
export function lineBefore(text: string, at: number): string {
  const before = text.slice(Math.max(0, at - MAX_LINE), at);
  return before.slice(before.lastIndexOf('\n') + 1);
}
