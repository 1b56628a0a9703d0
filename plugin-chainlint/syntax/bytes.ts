/**
 * A copy of the text that is being parsed, followed by `Char.End`. A test body is a slice of a larger string, and
 * `charCodeAt` is several times slower on those. All parses share the buffer, since they never overlap.
 */
import { Char } from './characters.js';

const PADDING = 4;

export let bytes = Buffer.allocUnsafeSlow(256 * 1024);

export function loadBytes(text: string, start: number): void {
  const { length } = text;
  if (length + PADDING > bytes.length) bytes = Buffer.allocUnsafeSlow(length + PADDING);
  const part = start === 0 ? text : text.slice(start);
  // Byte 255 marks the end. In the text it is just a letter, so replace it with another letter.
  bytes.write(part.includes('\xff') ? part.replaceAll('\xff', 'y') : part, start, 'latin1');
  for (let at = length; at < length + PADDING; at++) bytes[at] = Char.End;
}

export function byteAt(at: number): number {
  return bytes[at] ?? Char.End;
}

/**
 * Returns the offset of the byte after the one at `at`. It skips line continuations, which may even split an operator.
 */
export function following(at: number): number {
  let next = at + 1;
  while (bytes[next] === Char.Backslash && bytes[next + 1] === Char.Newline) next += 2;
  return next;
}
