/** Formats a unified diff for `git apply` and `patch -p1`. All the text here consists of byte strings. */
import { structuredPatch } from 'diff';
import { bytesOf } from '../../../runner/text/bytes.js';
import type { FixedFile } from './fix-file.js';

/** Beyond this, the patch replaces the whole file. The time to find a minimal diff grows with the square of this number. */
const MAX_CHANGED_LINES = 2000;

export function patchOf(path: string, { before, after }: FixedFile): string {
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
