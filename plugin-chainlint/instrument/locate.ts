/** Finds where a command of a running test body is written. */
import type { Location } from '../../runner/plugin.js';
import { decodeWord } from '../script/decode.js';
import { HOLE, offsetBefore } from '../script/decoded.js';
import type { ParsedFile } from '../script/file.js';
import type { Scope } from '../script/scope.js';
import { align, type Origin, writtenAt } from '../script/origin.js';
import { linesOf } from '../script/source/lines.js';

export function locateInBody(
  scope: Scope,
  origin: Origin | undefined,
  body: string,
  offset: number,
): Location | undefined {
  if (!origin) return inWord(scope.script, body, offset);
  const { file, definition } = origin;
  const stretches = align(definition, body);
  const written = stretches && writtenAt(stretches, offset);
  const place = written && linesOf(file.source).locate(offsetBefore(definition.body, written.at).offset);
  return written && definition.body.text[written.at] !== HOLE ? place : (inWord(scope.script, body, offset) ?? place);
}

/**
 * Finds code that was passed to a function or kept in a variable before it became part of a body: returns the location
 * in the longest word of the script that matches the body at `offset`, or undefined if no word clearly does.
 */
function inWord({ tree, source }: ParsedFile, body: string, offset: number): Location | undefined {
  const [only, second] = tree.calls
    .flatMap(({ words, assignments }) =>
      [...assignments, ...words.slice(1)].flatMap((word) => {
        const code = decodeWord(tree.text, word);
        const skipped = assignments.includes(word) ? code.text.indexOf('=') + 1 : 0;
        const text = code.text.slice(skipped);
        const start = /\S\s+\S/.test(text) ? body.lastIndexOf(text, offset) : -1;
        const { length } = text;
        return start >= 0 && offset < start + length
          ? { length, at: offsetBefore(code, skipped + offset - start).offset }
          : [];
      }),
    )
    .sort((a, b) => b.length - a.length);
  return only && only.length !== second?.length ? linesOf(source).locate(only.at) : undefined;
}
