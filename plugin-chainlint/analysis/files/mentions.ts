/**
 * Finds the places in one source file that may refer to a file name. It searches the text, so that only the test
 * bodies with a match need to be parsed, and so that it also finds names in strings and here-docs.
 */
import { fact, keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { mentionsOf } from '../../script/mentions.js';
import { matcherOf } from '../../script/words.js';
import { locate } from './locate.js';
import { ACTUAL, baseName, EXPECTED } from './names.js';

export interface Mention {
  /** The offset in the source file. */
  readonly at: number;
  /** The path as it is written there, without quotes. Undefined if the place does not spell out the name. */
  readonly path: string | undefined;
}

/** Returns the places that spell out a name, alone or at the end of a path. */
export const literalMentions = keyedFact((file: ParsedFile, name: string): Mention[] => {
  const mentions: Mention[] = [];
  for (const at of mentionsOf(file, name)) {
    const path = pathAt(file.tree.text, at, name);
    if (baseName(path) === name) mentions.push({ at, path });
  }
  return mentions;
});

const MAX_PATH = 200;
const BEFORE_PATH = ' \t\n<>|;&(=:,';
const REST_OF_PATH = /^[^\s<>|;&)=:,`]*/;

/** Returns the path that contains `part`, which is at the offset `at`. In `--file=d/out`, the path is `d/out`. */
function pathAt(text: string, at: number, part: string): string {
  const end = at + part.length;
  if (BEFORE_PATH.includes(text.charAt(at - 1)) && text[end] === ' ') return part;
  let start = at;
  while (start > Math.max(0, at - MAX_PATH) && !BEFORE_PATH.includes(text.charAt(start - 1))) start--;
  const rest = REST_OF_PATH.exec(text.slice(end, end + MAX_PATH))?.[0] ?? '';
  const path = (text.slice(start, end) + rest).replace(/["'\\]/g, '');
  // It may be the first or last item of a list such as `{a,b}`.
  return path.includes('${') ? path : path.replace(/^\{|\}$/g, '');
}

/**
 * Returns the arguments from which a program may derive a name: `err.gz` for `err`, `job1` for `job1.out`, and
 * `calc.out` for `calc.exp`. An argument counts only if the table of commands does not say what is done with it.
 */
export function relatedMentions(file: ParsedFile, name: string): Mention[] {
  // `expect.1` and `expect.2` are a test's own files, and have nothing to do with each other.
  const stems = [...name.matchAll(/(?<=\w)[._-]|$/g)]
    .map(({ index }) => name.slice(0, index))
    .filter((stem) => stem === name || !(EXPECTED.pattern.test(stem) || ACTUAL.pattern.test(stem)));
  return stems.flatMap((stem) =>
    mentionsOf(file, stem).flatMap((at) => {
      const other = baseName(pathAt(file.tree.text, at, stem));
      const isRelated = other !== name && (other === stem || other.startsWith(`${stem}.`));
      return isRelated && locate(file, at).access?.kind === 'unknown' ? { at, path: undefined } : [];
    }),
  );
}

/**
 * Returns the words that may expand to a name, such as `expect.$n`, `actual*` and `o.{expect,actual}`.
 * Undefined if the file has too many such words to check.
 */
export const patternMentions = keyedFact((file: ParsedFile, name: string): Mention[] | undefined => {
  const patterns = patternsIn(file);
  if (patterns.length > MAX_PATTERNS) return undefined;
  const isCompared = (at: number): boolean => locate(file, at).access?.invocation?.info.operands === 'compare';
  return patterns
    .filter(({ at, matches, isSpecific }) => matches(name) && (isSpecific || isCompared(at)))
    .map(({ at }) => ({ at, path: undefined }));
});

interface Pattern {
  readonly at: number;
  readonly matches: (name: string) => boolean;
  /**
   * Whether the word is specific enough to count wherever it appears. One such as `$a.$b` matches so many names that it
   * counts only as an operand of a comparison.
   */
  readonly isSpecific: boolean;
}

const MAX_PATTERNS = 5000;
/** A variable, a substitution, a glob character or a list in braces. */
const VARYING =
  /\$(?:\{[^}\s]{0,200}\}|\([^()\n]{0,200}\)|\d|[\w@*]+)|[*?]|\{[^\s{},]{0,200}(?:,|\.\.)[^\s{}]{0,200}\}/g;
/** A name from its first varying piece on. A search for that is much faster than one that tries every word. */
const VARYING_TO_END = new RegExp(`(?:(?:${VARYING.source})[\\w."'\\\\-]*)+`, 'g');
const START_OF_NAME = /(?<=([\w."'\\-]{0,200}))/y;

const patternsIn = fact(({ tree: { text } }: ParsedFile): Pattern[] => {
  const patterns: Pattern[] = [];
  for (const { 0: rest, index } of text.matchAll(VARYING_TO_END)) {
    START_OF_NAME.lastIndex = index;
    const start = START_OF_NAME.exec(text)?.[1] ?? '';
    const word = start + rest;
    const at = index - start.length;
    if (text[at + word.length] === '/') continue;
    const glob = word.replace(VARYING, '*').replace(/["'\\]/g, '');
    // Skip a word that is only a variable. Its value is a name that is written in full somewhere else.
    if (/^\*+$/.test(glob)) continue;
    patterns.push({ at, matches: matcherOf(glob), isSpecific: /[^\W_].*[^\W_]/.test(glob) || /(?<!\$)\{/.test(word) });
  }
  return patterns;
});
