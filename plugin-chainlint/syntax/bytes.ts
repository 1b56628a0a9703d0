/**
 * The text being parsed, at its own offsets, with `Char.End` after it. A body is a slice of a string,
 * which `charCodeAt` reads several times slower. One buffer serves all parses, since none starts another.
 */
import { Char } from './characters.js';

const PADDING = 4;

export let bytes = Buffer.allocUnsafeSlow(256 * 1024);

export function loadBytes(text: string, start: number): void {
  const { length } = text;
  if (length + PADDING > bytes.length) bytes = Buffer.allocUnsafeSlow(length + PADDING);
  const part = start === 0 ? text : text.slice(start);
  // The byte that stands for the end is a letter in Latin-1, and to the parser any other letter will do.
  bytes.write(part.includes('\xff') ? part.replaceAll('\xff', 'y') : part, start, 'latin1');
  for (let at = length; at < length + PADDING; at++) bytes[at] = Char.End;
}

export function byteAt(at: number): number {
  return bytes[at] ?? Char.End;
}

/** Where the byte after the one at `at` is. The shell drops line splices first, so one may stand inside an operator. */
export function following(at: number): number {
  let next = at + 1;
  while (bytes[next] === Char.Backslash && bytes[next + 1] === Char.Newline) next += 2;
  return next;
}
