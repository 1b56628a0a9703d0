/** Works out what is known about a script's library before the script runs. */
import { existsSync } from 'node:fs';
import type { Language, Sourced } from '../../language.js';
import type { Script } from '../../plugin.js';
import type { Settings } from '../job.js';
import { describeFile, libraryFile } from './file.js';

/**
 * How to start a script.
 * - `bare`: without the harness, because the script cannot use a library.
 * - `builtin`: with the built-in library loaded, because it calls test functions and sources nothing.
 * - `builtin-outside`: the same, but not yet in the trash directory, because it sources helper files.
 * - `on-demand`: with either kind of library possible, because some sourced files are unknown.
 * - `watch`: waiting for the library that it is known to source.
 */
export type StartupMode = 'bare' | 'builtin' | 'builtin-outside' | 'on-demand' | 'watch';

export interface Inspected extends Script {
  readonly sourced: Sourced;
  readonly language: Language;
}

function librariesSourced({ sourced, language }: Inspected): number {
  return sourced.paths
    .map((path) => libraryFile(path, language))
    .filter((file) => file.definesDone || file.standsForBuiltin).length;
}

export function chooseStartupMode(script: Inspected, definitions: number, lib: Settings['lib']): StartupMode {
  if (librariesSourced(script) > 0) return 'watch';
  const { paths, complete } = script.sourced;
  const { definesDone, text } = describeFile(script, script.language);
  const lines = text.split('\n');
  const mentions = (...names: string[]): boolean =>
    lines.some((line) => names.some((name) => line.split('#')[0]?.includes(name)));
  // A library may be loaded in a way that static analysis cannot follow, such as `eval`.
  const known = complete && paths.every((path) => existsSync(path)) && !mentions('test-lib', 'sharness.sh');
  if (lib === 'own' || definesDone) return known ? 'bare' : 'watch';
  if (!known) return 'on-demand';
  if (definitions === 0 && !mentions('test_expect_', 'test_done')) return 'bare';
  return paths.length > 0 ? 'builtin-outside' : 'builtin';
}

/** Returns whether the script or a wrapper replaces its library's `test_done`. */
export function redefinesDone(script: Inspected): boolean {
  return librariesSourced(script) + (describeFile(script, script.language).definesDone ? 1 : 0) > 1;
}
