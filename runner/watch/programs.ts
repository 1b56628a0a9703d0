/** Finds the files of the programs under test, which are watched if shtest.yaml has no `watch` key. */
import { statSync } from 'node:fs';
import { delimiter } from 'node:path';
import { variableOf } from '../audit/programs.js';
import type { Config } from '../cli/config.js';
import { succeeds } from '../errors.js';
import { resolve } from '../text/paths.js';

/** Where programs are usually built, if shtest.yaml has no `path` key. A test library may add these directories to `PATH`. */
const USUAL_DIRECTORIES = ['.', 'bin', 'build', 'src'];

export interface Program {
  readonly name: string;
  /** The absolute paths to watch. They include those at which the program may be built later. */
  readonly paths: readonly string[];
}

/** Returns the programs to watch for a shtest.yaml. `more` are the programs from the command line. */
export function programsOf(config: Config, more: readonly string[]): Program[] {
  const { directory = '.' } = config;
  const env = { ...process.env, ...config.env };
  return [...config.lint.programs, ...more].map((name) => {
    const variable = variableOf(name.replace(/["{}]/g, ''));
    const command = variable === undefined ? name : env[variable];
    if (!command) return { name, paths: [] };
    if (command.includes('/')) return { name, paths: [resolve(directory, command)] };
    const directories = config.lint.path?.length ? config.lint.path : USUAL_DIRECTORIES;
    const own = directories.map((each) => resolve(directory, each, command)).filter((path) => !isDirectory(path));
    const installed = env.PATH?.split(delimiter)
      .map((each) => resolve(each, command))
      .find(isFile);
    return { name, paths: [...new Set([...own, installed ?? []].flat())] };
  });
}

export function isFile(path: string): boolean {
  let found = false;
  succeeds(() => (found = statSync(path).isFile()));
  return found;
}

function isDirectory(path: string): boolean {
  let found = false;
  succeeds(() => (found = statSync(path).isDirectory()));
  return found;
}
