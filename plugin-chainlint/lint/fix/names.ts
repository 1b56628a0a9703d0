/** Names for the files and variables that a fix brings in. */
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import type { Code } from '../rules/rule.js';

/** The free names of one stem that have been found so far, and the number to try next. */
interface Supply {
  readonly taken: ReadonlySet<string>;
  readonly free: string[];
  next: number;
}

const suppliesByScope = new WeakMap<Scope, WeakMap<ParsedFile, Map<string, Supply>>>();

/** The first of `stem`, `stem2` and so on that neither the script nor a file it sources mentions, after `skip` such. */
export function freeName({ file, scope }: Code, stem: string, skip: number): string {
  const suppliesByFile = suppliesByScope.get(scope) ?? new WeakMap<ParsedFile, Map<string, Supply>>();
  suppliesByScope.set(scope, suppliesByFile);
  const supplies = suppliesByFile.get(file) ?? new Map<string, Supply>();
  const supply = supplies.get(stem) ?? {
    taken: mentions([file, ...scope.members.map((member) => member.file)], stem),
    free: [],
    next: 1,
  };
  suppliesByFile.set(file, supplies.set(stem, supply));
  for (; ; supply.next++) {
    const known = supply.free[skip];
    if (known) return known;
    const name = supply.next === 1 ? stem : `${stem}${supply.next}`;
    if (!supply.taken.has(name)) supply.free.push(name);
  }
}

/** In any case, since some file systems do not tell `out` from `OUT`. */
function mentions(files: readonly ParsedFile[], stem: string): Set<string> {
  const numbered = new RegExp(`\\b${stem}\\d*\\b`, 'gi');
  return new Set(files.flatMap(({ source }) => source.text.match(numbered) ?? []).map((name) => name.toLowerCase()));
}
