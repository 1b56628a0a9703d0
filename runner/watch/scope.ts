import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { relative, resolve, shortPath } from '../text/paths.js';
import { type Config, findConfig } from '../cli/config.js';
import { findScripts } from '../suite/discover.js';
import { isFile, type Program, programsOf } from './programs.js';
import { contains, isGlob, type WatchTarget, targetsOf } from './targets.js';

/** The scripts and files that watch mode currently covers. */
export interface Scope {
  /** Maps each script's absolute path to the path shown in reports, in report order. */
  readonly scripts: ReadonlyMap<string, string>;
  /** What to watch: the scripts' directories, those where new scripts may appear, and the paths in the `watch` keys. */
  readonly targets: readonly WatchTarget[];
  readonly configFiles: readonly string[];
  /** The entries of the `watch` keys, and the programs that are watched in their place, for the user to read. */
  readonly names: readonly string[];
  /** Returns whether the file is in a `watch` key of shtest.yaml, or is a program that is watched. */
  rerunsAll(file: string): boolean;
}

/** Returns what to watch for the paths on the command line. `morePrograms` are the programs from the command line. */
export async function scopeOf(
  paths: readonly string[],
  scripts: readonly string[],
  morePrograms: readonly string[],
): Promise<Scope> {
  const byPath = new Map(scripts.map((script) => [resolve(script), script]));
  const searched =
    paths.length === 0 ? ['.'] : paths.filter((path) => existsSync(path) && statSync(path).isDirectory());
  const folders = new Set([...byPath.keys()].map((script) => dirname(script)));
  const searching = await Promise.all(searched.map(findConfig));
  const configs = [...new Set([...searching, ...(await Promise.all([...folders].map(findConfig)))])];
  const lists = await Promise.all(configs.map(watchList));
  const programs = configs.flatMap((config) => (config.watch ? [] : programsOf(config, morePrograms)));
  const programFiles = programs.flatMap((program) => program.paths);
  return {
    scripts: byPath,
    targets: [
      ...configs.flatMap(({ watch = [], directory = '.' }) => targetsOf(watch, directory)),
      ...searching.flatMap(({ tests = [], directory = '.' }) => targetsOf(tests, directory)),
      ...[...folders, ...programFiles].map((path) => ({ path, deep: false })),
    ],
    configFiles: configs.map(({ file = 'shtest.yaml' }) => resolve(file)),
    names: [...new Set([...configs.flatMap(watchNames), ...programs.flatMap(programNames)])],
    rerunsAll: (file) => programFiles.includes(file) || lists.some((names) => names(file)),
  };
}

/**
 * Returns the scripts that the paths name or contain. Unlike `findScripts`, it reports a path with no script and
 * continues.
 */
export async function presentScripts(paths: readonly string[], complain: (error: unknown) => void): Promise<string[]> {
  const each = paths.length === 0 ? [[]] : paths.map((path) => [path]);
  const found = await Promise.all(each.map((path) => findScripts(path, findConfig).catch(complain)));
  return found.flatMap((scripts) => scripts ?? []);
}

function watchNames({ watch = [], directory = '.' }: Config): string[] {
  return watch
    .filter((entry) => !entry.startsWith('!'))
    .map((entry) => relative('.', resolve(directory, entry)) || '.');
}

function programNames({ name, paths }: Program): string[] {
  const found = paths.filter(isFile).map(shortPath);
  return found.length > 0 ? found : [`${name} (not found; name its file in the watch key of shtest.yaml)`];
}

async function watchList({ watch = [], directory = '.' }: Config): Promise<(file: string) => boolean> {
  if (!watch.some((pattern) => isGlob(pattern, directory)))
    return (file) => watch.some((path) => contains(resolve(directory, path), file));
  const { glob } = await import('tinyglobby');
  const ignore = ['**/trash directory.*/**', '**/.git/**'];
  const files = new Set(await glob(watch, { cwd: directory, absolute: true, dot: true, ignore }));
  return (file) => files.has(file);
}
