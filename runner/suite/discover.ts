import { readdirSync, type Stats, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { findConfig } from '../cli/config.js';
import { errorCode, reasonOf } from '../errors.js';

const USUAL = /^t\d.*\.sh$|^[^.].*\.t$/s;

/** The scripts that paths stand for, each once, in the order given. Throws if a path stands for none. */
export async function findScripts(paths: readonly string[]): Promise<string[]> {
  const found = new Map<string, string>();
  const scripts = paths.length === 0 ? [await byDefault()] : await Promise.all(paths.map(expand));
  for (const script of scripts.flat()) {
    const absolute = resolve(script);
    if (!found.has(absolute)) found.set(absolute, script);
  }
  return [...found.values()];
}

async function byDefault(): Promise<string[]> {
  if ((await findConfig('.')).tests) return inDirectory('.');
  if (!look('t'))
    throw new Error("no script was named and there is no t/ here; name one, or start a suite with 'shtest init'");
  return inDirectory('t');
}

async function expand(path: string): Promise<string[]> {
  const stats = look(path);
  if (stats) return stats.isDirectory() ? inDirectory(path) : [path];
  throw new Error(/[*?[]/.test(path) ? `no script matches ${path}` : `cannot read ${path}: no such file or directory`);
}

async function inDirectory(directory: string): Promise<string[]> {
  const { tests, file, directory: base } = await findConfig(directory);
  const scripts = tests && base ? await globbed(directory, tests, base) : usual(directory);
  if (scripts.length > 0) return scripts.sort();
  throw new Error(
    `no script in ${directory} matches ${tests ? `${tests.join(' or ')}, as ${file} asks` : 't[0-9]*.sh or *.t'}`,
  );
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

async function globbed(directory: string, patterns: string[], cwd: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const ignore = ['**/trash directory.*/**', '**/node_modules/**'];
  const files = await glob(patterns, { cwd, absolute: true, ignore, expandDirectories: false });
  return files
    .map((file) => relative(directory, file))
    .filter((file) => !file.startsWith(`..${sep}`))
    .map((file) => join(directory, file));
}

function look(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw new Error(`cannot read ${path}: ${reasonOf(error)}`, { cause: error });
  }
}
