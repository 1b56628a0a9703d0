/**
 * The text search for a name. Unlike the syntax tree, it also looks inside strings and here-docs, which `eval` may run.
 * To learn what each match is, use `occurrencesOf` in symbols/occurrences.ts.
 */
import { Class, is } from '../syntax/characters.js';
import { spanContaining } from '../syntax/search.js';
import { fact, keyedFact } from './facts.js';
import type { ParsedFile } from './file.js';
import type { TestDefinition } from './find.js';

/** After this many searches of one file, an index of all its words is cheaper than further searches. */
const MAX_SEARCHES = 200;
/** How far `lineBefore` looks back. */
const MAX_LINE = 400;

const searchCounter = fact<ParsedFile, { count: number }>(() => ({ count: 0 }));

/** Returns the file offsets at which `name` appears as a whole word, in order. Titles and comment lines are left out. */
export const mentionsOf = keyedFact((file: ParsedFile, name: string): readonly number[] => {
  const { text } = file.tree;
  const matches = searchCounter(file).count++ < MAX_SEARCHES ? search(text, name) : lookUp(file, name);
  return matches.filter((at) => isInCode(file, at));
});

const RARE_LETTER = /[jkquvwxz]../;

function search(text: string, name: string): number[] {
  const matches: number[] = [];
  // `indexOf` stops at each copy of the first letter, so start the search at a rare letter of the name.
  const skipped = Math.max(0, name.search(RARE_LETTER));
  const rest = name.slice(skipped);
  for (let next = text.indexOf(rest, skipped); next >= 0 && name !== '';) {
    const at = next - skipped;
    const found = text.startsWith(name, at);
    if (found && isWholeWord(text, at, name)) matches.push(at);
    next = text.indexOf(rest, next + (found ? name.length : 1));
  }
  return matches;
}

/** Returns the offsets of every run of letters, digits and `_` in a file. */
const wordsOf = fact((file: ParsedFile): ReadonlyMap<string, readonly number[]> => {
  const words = new Map<string, number[]>();
  for (const { 0: word, index } of file.tree.text.matchAll(/\w+/g)) {
    const offsets = words.get(word);
    if (offsets) offsets.push(index);
    else words.set(word, [index]);
  }
  return words;
});

/** Does the same as `search`, but only tries the offsets of the rarest word in `name`. */
function lookUp(file: ParsedFile, name: string): number[] {
  const { text } = file.tree;
  const [rarest] = [...name.matchAll(/\w+/g)]
    .map(({ 0: word, index }) => ({ index, offsets: wordsOf(file).get(word) ?? [] }))
    .sort((a, b) => a.offsets.length - b.offsets.length);
  if (!rarest) return search(text, name);
  return rarest.offsets
    .map((at) => at - rarest.index)
    .filter((at) => text.startsWith(name, at) && isWholeWord(text, at, name));
}

function isWholeWord(text: string, at: number, name: string): boolean {
  return !is(text.charCodeAt(at - 1), Class.Name) && !is(text.charCodeAt(at + name.length), Class.Name);
}

const ON_COMMENT_LINE = /(?<=^[ \t]{0,40}#.{0,400})/my;

/** Returns false if the file offset `at` is in a test's title, or on a line that starts with `#`. */
export function isInCode(file: ParsedFile, at: number): boolean {
  ON_COMMENT_LINE.lastIndex = at;
  if (ON_COMMENT_LINE.test(file.tree.text)) return false;
  const title = definitionAt(file, at)?.title;
  return title === undefined || at < title.start || title.end <= at;
}

/** Returns the test definition that contains the file offset `at`. */
export function definitionAt({ definitions }: ParsedFile, at: number): TestDefinition | undefined {
  return spanContaining(definitions, at);
}

/** Returns the text between the start of a line and `at`. */
export function lineBefore(text: string, at: number): string {
  const before = text.slice(Math.max(0, at - MAX_LINE), at);
  return before.slice(before.lastIndexOf('\n') + 1);
}
