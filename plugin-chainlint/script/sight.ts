/** Whether all the code that a script runs is in sight, so that a rule may say that nothing defines, sets or reads a name. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readSource } from './source/read.js';
import { fact } from './facts.js';
import { type ParsedFile, parseFile } from './file.js';
import { isPartOfLibrary } from './library.js';
import { isLibraryName, type Scope } from './scope.js';

/**
 * The scope with the library's extensions added, if that is all the code there is.
 * Undefined for a sourced `file` too, whose findings are kept for every script that sources it.
 */
export function wholeScope({ file, scope }: { file: ParsedFile; scope: Scope }): Scope | undefined {
  return file === scope.script ? completed(scope) : undefined;
}

const completed = fact((scope: Scope): Scope | undefined =>
  isScript(scope) && sourcesAreKnown(scope) ? withExtensions(scope) : undefined,
);

function isScript({ script, paths }: Scope): boolean {
  const { tree, reach, source } = script;
  return paths.some(isLibraryName) || tree.text.endsWith('test_done', reach) || /^t\d/.test(basename(source.path));
}

/** What a build wrote down for the library, such as `BUILD-OPTIONS`. */
const SETTINGS = /\/[A-Z][A-Z_-]+"?$/;

function sourcesAreKnown(scope: Scope): boolean {
  const { members, unresolved, missing } = scope;
  return (
    missing.every(
      ({ path, holder }) => isLibraryName(path) || (SETTINGS.test(path) && isPartOfLibrary(scope, holder)),
    ) &&
    unresolved.every((file) => isPartOfLibrary(scope, file) && loadsOnlyItsOwn(file)) &&
    !members.some(({ file }) => loadsCode(file) && !isPartOfLibrary(scope, file))
  );
}

function loadsOnlyItsOwn({ includes, tree: { text } }: ParsedFile): boolean {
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

/** By path. They are read anew for each script, since an editor's lint lasts for hours, but parsed only if they have changed. */
const parsed = new Map<string, ParsedFile>();

/** Undefined if one cannot be read. */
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
