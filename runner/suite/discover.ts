import { readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { resolve } from '../text/paths.js';
import { errorCode, reasonOf } from '../errors.js';

const USUAL = /^t\d.*\.sh$|^[^.].*\.t$/s;
const USUAL_FOLDERS = ['t', 'tests', 'test'];

/**
 * Returns the `tests` globs of the shtest.yaml that applies to a directory. They are relative to the returned
 * `directory`.
 */
export type GlobsFor = (directory: string) => Promise<{
  readonly tests?: string[] | undefined;
  readonly file: string | undefined;
  readonly directory: string | undefined;
}>;

/**
 * Returns the scripts that the paths name or contain, in order and without duplicates. Throws if a path has no script.
 */
export async function findScripts(paths: readonly string[], globsFor: GlobsFor): Promise<string[]> {
  const found = new Map<string, string>();
  const named = paths.length > 0 ? paths : [await defaultPath(globsFor)];
  for (const { path, isFolder } of named.map(lookAtNamed)) {
    for (const script of isFolder ? await expand(path, globsFor) : [path]) {
      const absolute = resolve(script);
      if (!found.has(absolute)) found.set(absolute, script);
    }
  }
  return [...found.values()];
}

/** Returns the first of t/, tests/ and test/ that contains scripts, or else the first that exists. */
export async function suiteFolder(root: string, globsFor: GlobsFor): Promise<string | undefined> {
  const present = USUAL_FOLDERS.map((name) => join(root, name)).filter((folder) => look(folder)?.isDirectory());
  if (present.length > 1)
    for (const folder of present) if ((await scriptsIn(folder, globsFor)).length > 0) return folder;
  return present[0];
}

async function defaultPath(globsFor: GlobsFor): Promise<string> {
  const folder = (await globsFor('.')).tests ? '.' : await suiteFolder('.', globsFor);
  if (folder) return folder;
  throw new Error(
    "no script was named and there is no t/ here, nor tests/ or test/; name one, or start a suite with 'shtest init'",
  );
}

function lookAtNamed(path: string): { path: string; isFolder: boolean } {
  const stats = look(path);
  if (stats) return { path, isFolder: stats.isDirectory() };
  throw new Error(/[*?[]/.test(path) ? `no script matches ${path}` : `cannot read ${path}: no such file or directory`);
}

async function expand(path: string, globsFor: GlobsFor): Promise<string[]> {
  const scripts = await scriptsIn(path, globsFor);
  if (scripts.length > 0) return scripts.sort();
  const { tests, file } = await globsFor(path);
  throw new Error(
    `no script in ${path} matches ${tests ? `${tests.join(' or ')} (the patterns in ${file})` : 't[0-9]*.sh or *.t'}`,
  );
}

async function scriptsIn(directory: string, globsFor: GlobsFor): Promise<string[]> {
  const { tests, directory: base } = await globsFor(directory);
  return tests && base ? (await import('./globs.js')).globbed(directory, tests, base) : usual(directory);
}

function usual(directory: string): string[] {
  try {
    const entries = readdirSync(directory, { withFileTypes: true });
    return entries
      .filter((entry) => USUAL.test(entry.name) && !entry.isDirectory())
      .map(({ name }) => join(directory, name));
  } catch (error) {
    throw new Error(`cannot read ${directory}: ${reasonOf(error)}`, { cause: error });
  }
}

function look(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw new Error(`cannot read ${path}: ${reasonOf(error)}`, { cause: error });
  }
}
