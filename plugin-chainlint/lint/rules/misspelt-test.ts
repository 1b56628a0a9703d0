import { distance } from 'fastest-levenshtein';
import type { ParsedFile } from '../../script/file.js';
import { TEST_FUNCTIONS } from '../../script/find.js';
import { isLibraryName, type Scope } from '../../script/scope.js';
import { referencesTo } from '../../script/symbols/calls.js';
import { isDefined } from '../../script/symbols/definitions.js';
import { functionNamed } from '../../syntax/queries.js';
import type { Code, Message, Rule } from './rule.js';

const misspelt = (typed: string, meant: string): Message => ({
  text: `'${typed}' is not defined`,
  advice: `the shell says "not found" and goes on, so this test never runs; write '${meant}'`,
});

const MAX_EDITS = 2;
/** Shorter names are not checked, because too many real commands are within two edits of them. */
const MIN_LENGTH = 12;

export const misspeltTest: Rule = {
  name: 'misspelt-test',
  level: 'error',
  summary: 'A call is one or two letters away from a test function, and is defined nowhere.',
  checkFile(code) {
    code.file.callsByName.forEach((calls, typed) => {
      const meant = typed.length >= MIN_LENGTH - MAX_EDITS && intendedName(typed, code);
      if (!meant) return;
      for (const {
        words: [word],
      } of calls)
        if (word && word.start < code.file.reach)
          code.report({ start: word.start, end: word.end, message: misspelt(typed, meant) });
    });
  },
};

/** Returns the test function or wrapper that `typed` is a typo for, if any. */
function intendedName(typed: string, { settings, scope }: Code): string | undefined {
  const isNear = (name: string): boolean =>
    name.length >= MIN_LENGTH &&
    Math.abs(name.length - typed.length) <= MAX_EDITS &&
    distance(name, typed) <= MAX_EDITS;
  const meant = TEST_FUNCTIONS.find(isNear) ?? settings.wrappers.find(isNear);
  if (!meant || !/^[\w-]+$/.test(typed) || typed === 'test_expect_code' || settings.wrappers.includes(typed))
    return undefined;
  return mayBeDefined(typed, meant, scope) ? undefined : meant;
}

/** Returns whether `typed` is a function or an alias, or may be defined in a file that could not be read. */
function mayBeDefined(typed: string, meant: string, scope: Scope): boolean {
  const { members, unresolved, missing } = scope;
  if (isDefined(scope, typed) || members.some(({ file }) => mayBeAlias(file, typed))) return true;
  // A library's unread files only have settings and helpers. At most they define a variant, such as
  // `test_expect_success_1`.
  const libraries = members.filter(
    ({ file }) => isLibraryName(file.source.path) || functionNamed(file.tree, 'test_expect_success'),
  );
  const isLibrary = (path: string): boolean => libraries.some(({ file }) => file.source.path === path);
  const withUnreadFiles = [...unresolved, ...missing.filter(({ path }) => !isLibraryName(path))];
  return withUnreadFiles.some(({ sourcedBy }) => typed.includes(meant) || !isLibrary(sourcedBy.source.path));
}

/** Returns whether a file has `name=` as an argument or in a string, as in `alias name=...`. */
function mayBeAlias(file: ParsedFile, name: string): boolean {
  return referencesTo(file, name).some(({ kind, at }) => kind === 'text' && file.tree.text[at + name.length] === '=');
}
