/** Formats a unified diff for `git apply` and `patch -p1`. All the text here consists of byte strings. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { structuredPatch } from 'diff';
import type { Host } from '../command.js';
import { bytesOf } from './bytes.js';
import { relative, workingDirectory } from './paths.js';
import { visible } from './visible.js';

/** The content of a file before and after a change. */
export interface ChangedFile {
  readonly before: string;
  readonly after: string;
}

/**
 * If more lines than this have changed, the patch replaces the whole file, because a minimal diff takes quadratic time.
 */
const MAX_CHANGED_LINES = 2000;

/** Prints one patch for the files, which are given by their real paths. */
export function printPatch(files: ReadonlyMap<string, ChangedFile>, host: Host): void {
  const base = baseDirectory([...files.keys()]);
  for (const [path, fixed] of files) host.write(Buffer.from(patchOf(relative(base, path), fixed), 'latin1'));
  if (base !== workingDirectory()) host.writeError(`Apply this patch in ${visible(base)}\n`);
}

/**
 * Returns the directory that the paths of a patch start from. Both tools refuse `..` in a path. So if a file is outside
 * the working directory, this is the top of the files' Git checkout, or else the nearest parent that contains them all.
 */
function baseDirectory(paths: readonly string[]): string {
  const containsAll = (directory: string): boolean =>
    !paths.some((path) => relative(directory, path).startsWith('../'));
  const here = workingDirectory();
  if (containsAll(here)) return here;
  const isCheckout = (directory: string): boolean => existsSync(join(directory, '.git')) && containsAll(directory);
  return parentsOf(paths[0] ?? here).find(isCheckout) ?? parentsOf(here).find(containsAll) ?? here;
}

function parentsOf(path: string): string[] {
  return path === dirname(path) ? [] : [dirname(path), ...parentsOf(dirname(path))];
}

function patchOf(path: string, { before, after }: ChangedFile): string {
  const hunks = structuredPatch('', '', before, after, '', '', { context: 3, maxEditLength: MAX_CHANGED_LINES })?.hunks;
  const body = hunks?.map(
    ({ oldStart, oldLines, newStart, newLines, lines }) =>
      `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@\n${lines.join('\n')}\n`,
  );
  return `--- ${label(`a/${path}`)}\n+++ ${label(`b/${path}`)}\n${body?.join('') ?? wholeFile(before, after)}`;
}

function wholeFile(before: string, after: string): string {
  const side = (sign: string, text: string): string[] =>
    text.split(/(?<=\n)/).map((line) => sign + line + (line.endsWith('\n') ? '' : '\n\\ No newline at end of file\n'));
  const [old, fresh] = [side('-', before), side('+', after)];
  return `@@ -1,${old.length} +1,${fresh.length} @@\n${old.join('')}${fresh.join('')}`;
}

/** Returns a path for the header, quoted as in C if necessary. A tab tells `patch` where a name with spaces ends. */
function label(path: string): string {
  const bytes = bytesOf(path);
  const escaped = bytes.replace(/[\0-\x1f"\\\x7f]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  if (escaped !== bytes) return `"${escaped}"`;
  return bytes.includes(' ') ? `${bytes}\t` : bytes;
}
