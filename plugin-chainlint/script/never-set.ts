/** Finds prerequisites that no file of the suite sets, for the summary of skipped tests. */
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { NeverSet } from '../../runner/language.js';
import { readSource } from './source/read.js';
import { OPT_OUT } from './find.js';
import { findSetters, maySet, nearestName, settableNames } from './prerequisites.js';
import type { Scope } from './scope.js';
import { completeScope } from './complete-scope.js';

/**
 * Returns undefined if the prerequisite may be set somewhere. If it is never set, the result has the most similar known
 * name. `folders` caches the names that each folder's files set.
 */
export function neverSet(scope: Scope, name: string, folders: Map<string, readonly string[]>): NeverSet | undefined {
  const hasTests = scope.members.some(({ file }) => file.definitions.length > 0);
  if (!hasTests || !/^\w+$/.test(name) || name === OPT_OUT || maySet(scope, name)) return undefined;
  const whole = completeScope({ file: scope.script, scope });
  if (!whole || maySet(whole, name)) return undefined;
  const folder = dirname(scope.script.source.path);
  const beside = folders.get(folder) ?? setIn(folder);
  folders.set(folder, beside);
  if (beside.includes(name)) return undefined;
  return { nearest: nearestName(name, settableNames(whole)) ?? nearestName(name, beside) };
}

/** Returns the prerequisites that the shell files of a folder set. */
function setIn(folder: string): string[] {
  const files = orNone(() => readdirSync(folder)).filter((name) => /\.(?:sh|bash|t)$/.test(name));
  return files
    .sort()
    .flatMap((name) =>
      orNone(() => [...findSetters({ text: readSource(join(folder, name)).text, functions: [] }).names]),
    );
}

function orNone(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
