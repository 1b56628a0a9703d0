/** Where variables are read and set. */
import { Class, is } from '../../syntax/characters.js';
import { spanContaining } from '../../syntax/search.js';
import { fact, keyedFact } from '../facts.js';
import type { ParsedFile } from '../file.js';
import { mentionsOf } from '../mentions.js';
import { type Occurrence, occurrencesOf } from './occurrences.js';

/** Matches the text that directly precedes the name in `$name`, `${name}` and `${#name}`. */
const AFTER_DOLLAR = /(?<=\$|\$\{#?)/y;

/** Returns whether the name at an offset is being expanded. It may be in a string or a here-doc. */
export function followsDollar(text: string, at: number): boolean {
  AFTER_DOLLAR.lastIndex = at;
  return AFTER_DOLLAR.test(text);
}

/**
 * Returns whether a file may set a variable. Any use of the name without `$` counts, because `read`, `getopts`, `eval`
 * and helper functions take names as arguments.
 */
export const maySetVariable = keyedFact((file: ParsedFile, name: string): boolean =>
  mentionsOf(file, name).some((at) => !followsDollar(file.tree.text, at)),
);

/** Returns the places where the shell expands a variable: in words, and in here-docs whose tag is not quoted. */
export function expansionsOf(file: ParsedFile, name: string): Occurrence[] {
  return occurrencesOf(file, name).filter(({ kind, code: { tree }, offset }) => {
    if (kind !== 'text') return kind === 'expansion';
    const isExpanded = tree.heredocs.some(({ quoted, content }) => !quoted && spanContaining([content], offset));
    return isExpanded && followsDollar(tree.text, offset) && !/\\\$\{?$/.test(tree.text.slice(offset - 3, offset));
  });
}

/** Returns the names that come before a `=` at the start of a word. It is a text search, so it also finds some others. */
export const assignedNames = fact(({ tree: { text } }: ParsedFile): ReadonlySet<string> => {
  const names = new Set<string>();
  for (let end = text.indexOf('='); end >= 0; end = text.indexOf('=', end + 1)) {
    let start = end;
    while (is(text.charCodeAt(start - 1), Class.Name)) start--;
    if (start < end && text[start - 1] !== '-') names.add(text.slice(start, end));
  }
  return names;
});

/** Returns the words that follow `for` or `read` on a line. */
export const loopAndReadNames = fact(({ tree: { text } }: ParsedFile): readonly string[] =>
  Array.from(text.matchAll(/\b(?:for|read(?: -\w)*)((?: \w+)+)/g), (match) => match[1])
    .join('')
    .split(' '),
);

/** Returns whether a file joins two expansions into the name of a variable, as in `eval "$prefix$name=..."`. */
export const setsAnyName = fact((file: ParsedFile): boolean =>
  /\b(?:eval|export|declare|typeset)\b.*(?:\$\{?\w+\}?_?){2}["']?=/.test(file.tree.text),
);
