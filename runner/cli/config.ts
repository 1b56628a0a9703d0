/** Finds the shtest.yaml that applies to a script. config-file.ts reads it, and is loaded only if there is one. */
import { lstatSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { relative, resolve } from '../text/paths.js';
import type { Config } from './config-file.js';
import { didYouMean } from './nearest.js';

export type { Config };

export const NO_CONFIG: Config = {
  file: undefined,
  directory: undefined,
  env: {},
  plugins: [],
  lint: { strict: false, rules: {}, wrappers: [], programs: [], path: [] },
  ruleLines: new Map(),
};

/** The configuration of each directory, keyed both by the path as it was given and by the absolute path. */
const byDirectory = new Map<string, Promise<Config>>();

/** Returns the nearest shtest.yaml at or above a script or directory. Paths that share a file get the same object. */
export function findConfig(path: string): Promise<Config> {
  const absolute = resolve(path);
  return configFor(look(statSync, absolute)?.isDirectory() ? absolute : dirname(absolute));
}

/** Clears the cache, for a long-running process in which the files may change. */
export function forgetConfigs(): void {
  byDirectory.clear();
}

/** Like `findConfig`, for a path that is known to be a script. This saves a system call. */
export function findScriptConfig(script: string): Promise<Config> {
  return configFor(dirname(script));
}

/** Throws if shtest.yaml names an unknown rule. Otherwise a misspelt rule would silently keep its default level. */
export function checkRules(config: Config, known: readonly string[]): void {
  for (const [rule, line] of config.ruleLines) {
    if (known.includes(rule)) continue;
    throw new Error(
      `${config.file}:${line}: unknown rule '${rule}'; ${didYouMean(rule, known) ?? `the rules are ${known.join(', ')}`}`,
    );
  }
}

function configFor(directory: string): Promise<Config> {
  const found =
    byDirectory.get(directory) ??
    (resolve(directory) === directory ? search(directory) : configFor(resolve(directory)));
  byDirectory.set(directory, found);
  return found;
}

async function search(directory: string): Promise<Config> {
  const file = join(directory, 'shtest.yaml');
  // A dangling link counts as a file, so that it is reported rather than ignored.
  if (look(lstatSync, file)) return (await import('./config-file.js')).readConfig(relative('.', file), directory);
  return dirname(directory) === directory ? NO_CONFIG : configFor(dirname(directory));
}

function look(stat: typeof statSync, path: string): { isDirectory(): boolean } | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    // A path that cannot be searched is reported when the script is read.
    return undefined;
  }
}
