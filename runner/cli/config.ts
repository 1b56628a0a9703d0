/** Finds the shtest.yaml that governs a script. Reading one is in config-file.ts, which loads only if there is one. */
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
  lint: { strict: false, rules: {}, wrappers: [], programs: [] },
  ruleLines: new Map(),
};

/** By the path as it was given, and by the absolute one. */
const byDirectory = new Map<string, Promise<Config>>();

/** The nearest shtest.yaml at or above a script or directory: the same object for all that it governs. */
export function findConfig(path: string): Promise<Config> {
  const absolute = resolve(path);
  return configFor(look(statSync, absolute)?.isDirectory() ? absolute : dirname(absolute));
}

/** For a process that outlives changes to the files. */
export function forgetConfigs(): void {
  byDirectory.clear();
}

/** The same for a path that is known to be a script's, which spares a look at it. */
export function findScriptConfig(script: string): Promise<Config> {
  return configFor(dirname(script));
}

/** Refuses a rule that no plugin has, for a misspelt one would silently keep its default level. */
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
  // A dangling link counts as a file, so that it is reported rather than passed over.
  if (look(lstatSync, file)) return (await import('./config-file.js')).readConfig(relative('.', file), directory);
  return dirname(directory) === directory ? NO_CONFIG : configFor(dirname(directory));
}

function look(stat: typeof statSync, path: string): { isDirectory(): boolean } | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    // Whoever reads the script reports a path that cannot be searched.
    return undefined;
  }
}
