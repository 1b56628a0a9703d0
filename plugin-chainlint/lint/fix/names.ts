/** Chooses names for the files and variables that a fix introduces. */
import type { ScriptCode } from '../../script/code.js';
import { keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';

/** Returns the first of `stem`, `stem2`, … that neither the script nor a sourced file contains, after skipping `skip` of them. */
export function freeName({ file, scope }: ScriptCode, stem: string, skip: number): string {
  const suppliesByStem = suppliesOf(scope, file);
  const supply = suppliesByStem.get(stem) ?? {
    taken: namesIn([file, ...scope.members.map((member) => member.file)], stem),
    free: [],
    next: 1,
  };
  suppliesByStem.set(stem, supply);
  for (; ; supply.next++) {
    const known = supply.free[skip];
    if (known) return known;
    const name = supply.next === 1 ? stem : `${stem}${supply.next}`;
    if (!supply.taken.has(name)) supply.free.push(name);
  }
}

/** The free names with one stem that have been found so far, and the number to try next. */
interface Supply {
  readonly taken: ReadonlySet<string>;
  readonly free: string[];
  next: number;
}

const suppliesOf = keyedFact<Scope, ParsedFile, Map<string, Supply>>(() => new Map());

/**
 * Returns the names `stem`, `stem2`, … that the files contain, even in comments. Case is ignored, because some file
 * systems treat `out` and `OUT` as the same name.
 */
function namesIn(files: readonly ParsedFile[], stem: string): Set<string> {
  const numbered = new RegExp(`\\b${stem}\\d*\\b`, 'gi');
  return new Set(files.flatMap(({ source }) => source.text.match(numbered) ?? []).map((name) => name.toLowerCase()));
}
