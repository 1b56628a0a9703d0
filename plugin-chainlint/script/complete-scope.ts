/**
 * Decides whether all the code that a script runs is known. Only then may a rule say that nothing defines, sets or
 * reads a name.
 */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readSource } from './source/read.js';
import { fact } from './facts.js';
import { type ParsedFile, parseFile } from './file.js';
import { isPartOfLibrary } from './library.js';
import { isLibraryName, type Scope } from './scope.js';

/**
 * Returns the scope with sharness's extensions added, or undefined if the script may run code that is not in it. Also
 * returns undefined if `file` is a sourced file, because its findings are shared by all scripts that source it.
 */
export function completeScope({ file, scope }: { file: ParsedFile; scope: Scope }): Scope | undefined {
  return file === scope.script ? completed(scope) : undefined;
}

const completed = fact((scope: Scope): Scope | undefined =>
  isScript(scope) && sourcesAreKnown(scope) ? withExtensions(scope) : undefined,
);

/** Returns whether a file looks like a test script, as opposed to a file that scripts source. */
function isScript({ script, paths }: Scope): boolean {
  const { tree, reach, source } = script;
  return paths.some(isLibraryName) || tree.text.endsWith('test_done', reach) || /^t\d/.test(basename(source.path));
}

/** Matches the path of a settings file that a build generates for the library, such as `BUILD-OPTIONS`. */
const SETTINGS = /\/[A-Z][A-Z_-]+"?$/;

function sourcesAreKnown(scope: Scope): boolean {
  const { members, unresolved, missing } = scope;
  return (
    missing.every(
      ({ path, sourcedBy }) => isLibraryName(path) || (SETTINGS.test(path) && isPartOfLibrary(scope, sourcedBy)),
    ) &&
    unresolved.every((file) => isPartOfLibrary(scope, file) && sourcesOnlySettings(file)) &&
    !members.some(({ file }) => loadsCode(file) && !isPartOfLibrary(scope, file))
  );
}

/** Returns whether every unknown path that a library sources is a settings file or a sharness extension. */
function sourcesOnlySettings({ includes, tree: { text } }: ParsedFile): boolean {
  return includes.every(
    ({ at, target }) =>
      target !== undefined ||
      SETTINGS.test(text.slice(at, at + 200).split('\n', 1)[0] ?? '') ||
      text.slice(Math.max(0, at - 400), at).includes('sharness.d'),
  );
}

const DOT = /(?:^|[;&|({'"]|\bthen|\bdo)[ \t]{0,40}(?:\.|source)[ \t]+\\?["'$.\w/]/m;

/**
 * Returns whether a file may load code that cannot be analysed: with `.` in a test body, or with `eval "$(program)"`.
 * It searches the text, because either may be inside a string that is evaluated later.
 */
const loadsCode = fact(
  ({ tree, definitions }: ParsedFile): boolean =>
    /\beval[ \t]+\\?["']?\\?(?:\$\(|`)/.test(tree.text) ||
    definitions.some(({ body: { text } }) => /(?:\.|source)[ \t]+[^&>|\s]/.test(text) && DOT.test(text)),
);

/** Adds the files in sharness.d to a scope. Returns undefined if one of them is unreadable or sources another file. */
function withExtensions(scope: Scope): Scope | undefined {
  const extensions = extensionsIn(join(dirname(scope.script.source.path), 'sharness.d'));
  if (!extensions || extensions.some(({ includes }) => includes.length > 0)) return undefined;
  if (extensions.length === 0) return scope;
  const added = extensions.map((file) => ({ file, at: 0, sourced: [], certain: true }));
  return { ...scope, members: [...scope.members, ...added] };
}

/**
 * The parsed extensions, by path. They are read again for each script, since the language server runs for hours, but
 * are only parsed again if they have changed.
 */
const parsed = new Map<string, ParsedFile>();

/** Returns the parsed `.sh` files of a folder, or undefined if one of them cannot be read. */
function extensionsIn(folder: string): ParsedFile[] | undefined {
  if (!existsSync(folder)) return [];
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith('.sh'))
      .map((name) => {
        const source = readSource(join(folder, name));
        const last = parsed.get(source.path);
        const file = last?.source.text === source.text ? last : parseFile(source, []);
        parsed.set(source.path, file);
        return file;
      });
  } catch {
    return undefined;
  }
}
