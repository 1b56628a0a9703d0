import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { resolve } from '../text/paths.js';
import { type Config, findConfig } from '../cli/config.js';
import { findScripts } from '../suite/discover.js';
import { contains, isGlob, type WatchTarget, targetsOf } from './targets.js';

/** What the paths on the command line stand for at one moment. */
export interface Scope {
  /** Each script's path as it is reported, by its absolute path, in the order of a report. */
  readonly scripts: ReadonlyMap<string, string>;
  /** Where they lie, where new ones may turn up, and what the `watch` keys name. */
  readonly targets: readonly WatchTarget[];
  readonly configFiles: readonly string[];
  /** Whether a `watch` key names the file. */
  rerunsAll(file: string): boolean;
}

export async function scopeOf(paths: readonly string[], scripts: readonly string[]): Promise<Scope> {
  const byPath = new Map(scripts.map((script) => [resolve(script), script]));
  const searched =
    paths.length === 0 ? ['.'] : paths.filter((path) => existsSync(path) && statSync(path).isDirectory());
  const folders = new Set([...byPath.keys()].map((script) => dirname(script)));
  const searching = await Promise.all(searched.map(findConfig));
  const configs = [...new Set([...searching, ...(await Promise.all([...folders].map(findConfig)))])];
  const lists = await Promise.all(configs.map(watchList));
  return {
    scripts: byPath,
    targets: [
      ...configs.flatMap(({ watch = [], directory = '.' }) => targetsOf(watch, directory)),
      ...searching.flatMap(({ tests = [], directory = '.' }) => targetsOf(tests, directory)),
      ...[...folders].map((path) => ({ path, deep: false })),
    ],
    configFiles: configs.map(({ file = 'shtest.yaml' }) => resolve(file)),
    rerunsAll: (file) => lists.some((names) => names(file)),
  };
}

/** Unlike `findScripts`, it passes over a path that stands for no script, as one may for a while. */
export async function presentScripts(paths: readonly string[], complain: (error: unknown) => void): Promise<string[]> {
  const each = paths.length === 0 ? [[]] : paths.map((path) => [path]);
  const found = await Promise.all(each.map((path) => findScripts(path, findConfig).catch(complain)));
  return found.flatMap((scripts) => scripts ?? []);
}

async function watchList({ watch = [], directory = '.' }: Config): Promise<(file: string) => boolean> {
  if (!watch.some((pattern) => isGlob(pattern, directory)))
    return (file) => watch.some((path) => contains(resolve(directory, path), file));
  const { glob } = await import('tinyglobby');
  const ignore = ['**/trash directory.*/**', '**/.git/**'];
  const files = new Set(await glob(watch, { cwd: directory, absolute: true, dot: true, ignore }));
  return (file) => files.has(file);
}
