/** What is known about a script's test library without running it. */
import { functionNamed } from '../syntax/queries.js';
import { keyedFact } from './facts.js';
import type { ParsedFile } from './file.js';
import { findFunction, isLibraryName, type Member, type Scope } from './scope.js';

/** Returns whether a script can call `name`, which must be one of the built-in library's helpers. */
export function hasHelper(scope: Scope, name: string): boolean {
  return findFunction(scope, name) !== undefined || usesBuiltIn(scope);
}

function usesBuiltIn(scope: Scope): boolean {
  const { script, paths, unresolved, missing } = scope;
  if (
    findFunction(scope, 'test_expect_success') ||
    unresolved.length > 0 ||
    !missing.every(({ path }) => isLibraryName(path))
  )
    return false;
  // A file that has no library and no `test_done` is sourced by another script, which may use any library.
  return paths.some(isLibraryName) || script.tree.text.includes('test_done');
}

/** Returns whether a file defines the test functions, or is sourced by a file that does. */
export const isPartOfLibrary = keyedFact(({ members }: Scope, file: ParsedFile): boolean => {
  const leadsTo = (member: Member): boolean =>
    member.file.source.path === file.source.path || member.sourced.some(leadsTo);
  return members.some((member) => leadsTo(member) && definesTests(member.file, member !== members[0]));
});

/**
 * Returns whether a file defines the test functions. A script that has tests and wraps `test_expect_success` does not
 * count.
 */
function definesTests({ tree, definitions }: ParsedFile, sourced: boolean): boolean {
  const defines = (name: string): boolean => functionNamed(tree, name) !== undefined;
  return defines('test_done') || (defines('test_expect_success') && (sourced || definitions.length === 0));
}
