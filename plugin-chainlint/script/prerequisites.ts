/** The prerequisites that a script and the files it sources may set. */
import { closest, distance } from 'fastest-levenshtein';
import { textOf } from '../syntax/queries.js';
import type { Tree } from '../syntax/tree.js';
import { BUILT_IN_PREREQUISITES } from './built-in.js';
import { HOLE } from './decoded.js';
import { fact } from './facts.js';
import type { ParsedFile } from './file.js';
import { lineBefore } from './mentions.js';
import { findFunction, type Scope } from './scope.js';
import { matcherOf } from './words.js';

interface Setters {
  readonly names: ReadonlySet<string>;
  /** Matchers for the names that contain an expansion, as in `test_set_prereq HAVE_$tool`. */
  readonly patterns: readonly ((name: string) => boolean)[];
}

/**
 * Matches code that sets a prerequisite. This is a text search, so it also looks in test bodies and in `eval` strings.
 */
const SETTER = /(?:set|lazy)_prereq\w*(?:[ \t]|\\\n)+([^\s;&|(][^\s;&|]*)|satisfied(?:_prereq)?=(.*)/g;
/** Matches a setter that is stored in a variable. It may then be called with any name. */
const SETTER_IN_VARIABLE = /=["']?test_(?:set|lazy)_prereq/;

const settersOf = fact((file: ParsedFile): Setters => findSetters(file.tree));

/** Returns the prerequisites that the text of a file may set. */
export function findSetters({ text, functions }: Pick<Tree, 'text' | 'functions'>): Setters {
  const names = new Set<string>();
  const patterns = new Set<string>(SETTER_IN_VARIABLE.test(text) ? [HOLE] : []);
  // The library's own prerequisite functions only pass on names that were given to them elsewhere.
  const internals = functions.filter(({ name }) =>
    /^test_(?:have|set|unset|lazy|run_lazy)_prereq/.test(textOf(text, name)),
  );
  for (const { 1: argument, 2: list, index } of text.matchAll(SETTER)) {
    if (/^\s*#/.test(lineBefore(text, index)) || internals.some(({ start, end }) => start <= index && index < end))
      continue;
    for (const name of list?.match(/\w+/g) ?? []) names.add(name);
    const name = argument?.replace(/["'\\!]|\)+$/g, '').replace(/\$\{?\w+\}|\$\w+|[$`].*/g, HOLE);
    if (name) (name.includes(HOLE) ? patterns : names).add(name);
  }
  return { names, patterns: [...patterns].map(matcherOf) };
}

function builtInsOf(scope: Scope): readonly string[] {
  return findFunction(scope, 'test_have_prereq') ? [] : BUILT_IN_PREREQUISITES;
}

/** Returns whether a script, its sourced files or the built-in library may set a prerequisite. */
export function maySet(scope: Scope, name: string): boolean {
  // Start with the library: it sets most prerequisites, and its result is shared by all scripts.
  return (
    scope.members.findLast(({ file }) => {
      const { names, patterns } = settersOf(file);
      return names.has(name) || patterns.some((matches) => matches(name));
    }) !== undefined || builtInsOf(scope).includes(name)
  );
}

/** Returns the names of the prerequisites that a script, its sourced files or the built-in library may set. */
export const settableNames = fact((scope: Scope): readonly string[] => [
  ...new Set([...scope.members.flatMap(({ file }) => [...settersOf(file).names]), ...builtInsOf(scope)]),
]);

/** The number of names that `nearestName` compares, to limit its cost. */
const MAX_NAMES = 500;

/** Returns the entry of `names` that `name` may be a typo for. */
export function nearestName(name: string, names: readonly string[]): string | undefined {
  const upper = name.toUpperCase();
  const tried = names.slice(0, MAX_NAMES);
  const meant =
    tried.length > 0
      ? closest(
          upper,
          tried.map((each) => each.toUpperCase()),
        )
      : undefined;
  if (meant && distance(upper, meant) <= Math.max(name.length, meant.length) / 3 + (name.length > 3 ? 1 : 0))
    return tried.find((each) => each.toUpperCase() === meant);
  return tried.find((each) => each.endsWith(`_${upper}`) || upper.endsWith(`_${each}`));
}
