/** What can be told of a script's library before it runs. */
import { existsSync } from 'node:fs';
import type { Sourced } from '../plugin.js';
import type { Settings } from './job.js';
import { describeLibrary, libraryFile } from './library-file.js';

/**
 * How to start a script.
 * - `bare`: without the harness, for it cannot reach a library.
 * - `builtin`: with the built-in library loaded, for it calls test functions and sources nothing.
 * - `builtin-outside`: the same, but not yet in the trash directory, for it sources files that hold no library.
 * - `on-demand`: ready for either, for what it sources is not all known.
 * - `watch`: ready for the library that it sources.
 */
export type Opening = 'bare' | 'builtin' | 'builtin-outside' | 'on-demand' | 'watch';

export function chooseOpening(
  content: Buffer,
  { paths, complete }: Sourced,
  definitions: number,
  lib: Settings['lib'],
): Opening {
  if (paths.map(libraryFile).some((file) => file.isLibrary || file.standsForBuiltin)) return 'watch';
  const text = content.toString('latin1');
  // A library may come in by a way that no reading can follow, such as eval.
  const known = complete && paths.every((path) => existsSync(path)) && !/^[^#\n]*\b(test-lib|sharness\.sh)/m.test(text);
  if (lib === 'own' || describeLibrary(content).isLibrary) return known ? 'bare' : 'watch';
  if (!known) return 'on-demand';
  if (definitions === 0 && !/^[^#\n]*\b(test_expect_\w+|test_done)\b/m.test(text)) return 'bare';
  return paths.length > 0 ? 'builtin-outside' : 'builtin';
}

/** Whether the script, or a wrapper, puts a `test_done` of its own over its library's. */
export function redefinesDone(content: Buffer, { paths }: Sourced): boolean {
  return (
    [describeLibrary(content), ...paths.map(libraryFile)].filter((file) => file.isLibrary || file.standsForBuiltin)
      .length > 1
  );
}
