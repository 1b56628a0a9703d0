/** A unified diff that `git apply` and `patch -p1` take. All text here is byte strings. */
import { structuredPatch } from 'diff';
import { bytesOf } from '../../../runner/text/bytes.js';
import type { Mended } from './mend.js';

/** The search takes the square of this in time. */
const MAX_CHANGED_LINES = 2000;

export function patchOf(path: string, { before, after }: Mended): string {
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

/** Quoted as in C if need be. A tab tells `patch` where a name with spaces ends. */
function label(path: string): string {
  const bytes = bytesOf(path);
  const escaped = bytes.replace(/[\0-\x1f"\\\x7f]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  if (escaped !== bytes) return `"${escaped}"`;
  return bytes.includes(' ') ? `${bytes}\t` : bytes;
}
