/** Converts between text and byte strings. A byte string has one character, from 0 to 255, for each byte. */
import { isUtf8 } from 'node:buffer';

const NOT_ASCII = /[^\0-\x7f]/;

/** Returns whether a byte string is valid UTF-8 and has a character of several bytes. */
export function isMultibyte(bytes: string): boolean {
  return NOT_ASCII.test(bytes) && isUtf8(Buffer.from(bytes, 'latin1'));
}

/** Returns the source code in a byte string as text. It is read as UTF-8 if that is valid, or else as Latin-1. */
export function readable(bytes: string): string {
  return isMultibyte(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

/** Returns the UTF-8 encoding of a text, as a byte string. */
export function bytesOf(text: string): string {
  return NOT_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
}

/** Returns whether a byte is the second or a later byte of a UTF-8 character. */
export function isContinuationByte(code: number): boolean {
  return (code & 0xc0) === 0x80;
}
