/** Finds the scripts that the arguments name: by path, by directory, or by the start of a name. */
import { existsSync, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { resolve } from '../text/paths.js';
import { errorCode, reasonOf } from '../errors.js';
import type { ScriptLocation } from '../script/job.js';

const USUAL = /^t\d.*\.sh$|^[^.].*\.t$/s;
const USUAL_FOLDERS = ['t', 'tests', 'test'];
/** Matches `PATH:LINE[:COLUMN]`. The final colon is allowed because compilers and grep print one. */
const WITH_LOCATION = /^(.+?):(\d+)(?::(\d+))?:?$/s;
const CANDIDATES_SHOWN = 5;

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
  for (const path of named) {
    for (const script of await scriptsNamed(path, globsFor)) {
      const absolute = resolve(script);
      if (!found.has(absolute)) found.set(absolute, script);
    }
  }
  return [...found.values()];
}

/** Splits the location off an argument. A file whose real name ends like a location is taken as that file. */
export function splitLocation(argument: string): { path: string; location?: ScriptLocation } {
  const [, path, line, column] = WITH_LOCATION.exec(argument) ?? [];
  if (path === undefined || existsSync(argument)) return { path: argument };
  if (column === undefined) return { path, location: { line: Number(line) } };
  return existsSync(`${path}:${line}`)
    ? { path: `${path}:${line}`, location: { line: Number(column) } }
    : { path, location: { line: Number(line), column: Number(column) } };
}

/**
 * Returns the locations that the arguments give for each script, by the script's absolute path. A script that is also
 * named without a location runs in full, and has no entry.
 */
export async function findLocations(
  args: readonly string[],
  globsFor: GlobsFor,
): Promise<Map<string, ScriptLocation[]>> {
  const found = new Map<string, ScriptLocation[]>();
  const named = args.map(splitLocation);
  if (!named.some(({ location }) => location)) return found;
  const inFull = new Set<string>();
  for (const { path, location } of named) {
    const scripts = await scriptsNamed(path, globsFor);
    if (location && scripts.length > 1)
      throw new Error(`${path} is a directory, so it has no line ${location.line}; name a script`);
    for (const script of scripts.map((each) => resolve(each))) {
      if (location) found.set(script, [...(found.get(script) ?? []), location]);
      else inFull.add(script);
    }
  }
  for (const script of inFull) found.delete(script);
  return found;
}

/** Returns the first of t/, tests/ and test/ that contains scripts, or else the first that exists. */
export async function suiteFolder(root: string, globsFor: GlobsFor): Promise<string | undefined> {
  const present = USUAL_FOLDERS.map((name) => join(root, name)).filter((folder) => look(folder)?.isDirectory());
  if (present.length > 1)
    for (const folder of present) if ((await scriptsIn(folder, globsFor)).length > 0) return folder;
  return present[0];
}

/** Returns where the scripts are if none is named: in t/ or the like, or here if this is the suite's own directory. */
async function defaultFolder(globsFor: GlobsFor): Promise<string | undefined> {
  if ((await globsFor('.')).tests) return '.';
  const folder = await suiteFolder('.', globsFor);
  if (folder && (await scriptsIn(folder, globsFor)).length > 0) return folder;
  return usual('.').length > 0 ? '.' : folder;
}

async function defaultPath(globsFor: GlobsFor): Promise<string> {
  const folder = await defaultFolder(globsFor);
  if (folder) return folder;
  throw new Error(
    "no script was named and there is no t/ here, nor tests/ or test/; name one, or start a suite with 'shtest init'",
  );
}

async function scriptsNamed(path: string, globsFor: GlobsFor): Promise<string[]> {
  const stats = look(path);
  if (stats && !stats.isDirectory()) return [path];
  const inside = stats ? await scriptsIn(path, globsFor) : [];
  if (inside.length > 0) return inside.sort();
  // A directory with no script may be a prefix too: in Git, t4013/ has the data files of t4013-diff-various.sh.
  const script = await scriptStartingWith(path, globsFor);
  if (script !== undefined) return [script];
  if (!stats)
    throw new Error(
      /[*?[]/.test(path) ? `no script matches ${path}` : `cannot read ${path}: no such file or directory`,
    );
  const { tests, file } = await globsFor(path);
  throw new Error(
    `no script in ${path} matches ${tests ? `${tests.join(' or ')} (the patterns in ${file})` : 't[0-9]*.sh or *.t'}`,
  );
}

/**
 * Returns the script whose name starts with a prefix such as `t3404` or `t/t3404`. Without a directory, the prefix is
 * looked up in the default suite. Throws if several scripts match.
 */
async function scriptStartingWith(prefix: string, globsFor: GlobsFor): Promise<string | undefined> {
  const start = basename(prefix);
  if (/^\.*$/.test(start) || prefix.endsWith('/')) return undefined;
  const folder = start === prefix ? await defaultFolder(globsFor) : dirname(prefix);
  if (folder === undefined || !look(folder)?.isDirectory()) return undefined;
  const all = (await scriptsIn(folder, globsFor)).filter((script) => basename(script).startsWith(start)).sort();
  // `t1` means t1-first.sh, even if there is a t10-tenth.sh.
  const exact = all.filter((script) => /^(?:[-_.]|$)/.test(basename(script).slice(start.length)));
  const found = exact.length > 0 ? exact : all;
  if (found.length < 2) return found[0];
  const more = found.length > CANDIDATES_SHOWN ? ` and ${found.length - CANDIDATES_SHOWN} more` : '';
  throw new Error(
    `'${prefix}' matches ${found.length} scripts: ${found.slice(0, CANDIDATES_SHOWN).join(', ')}${more}; give more of the name`,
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
