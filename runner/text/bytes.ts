/** Converts between text and byte strings. A byte string has one character, from 0 to 255, for each byte. */
import { isUtf8 } from 'node:buffer';

declare const byteStringBrand: unique symbol;

/**
 * A string with one character for each byte. Shell code is kept like this, so that offsets count bytes and any encoding
 * survives. To the compiler, ordinary text is not a `ByteString`, but a slice of a `ByteString` is.
 */
export type ByteString = { readonly [byteStringBrand]: true; slice(start?: number, end?: number): ByteString } & string;

/**
 * Marks a string as bytes, without converting it. Use it only for a string that is built from byte strings and ASCII.
 * For any other text, use `bytesOf`.
 */
export function asBytes(bytes: string): ByteString {
  // eslint-disable-next-line @typescript-eslint/consistent-type-assertions -- The brand exists only in the type.
  return bytes as ByteString;
}

/** Returns the content of a buffer as a byte string. */
export function bytesIn(buffer: Buffer): ByteString {
  return asBytes(buffer.toString('latin1'));
}

const NOT_ASCII = /[^\0-\x7f]/;

/** Returns whether a byte string is valid UTF-8 and has a character of several bytes. */
export function isMultibyte(bytes: ByteString): boolean {
  return NOT_ASCII.test(bytes) && isUtf8(Buffer.from(bytes, 'latin1'));
}

/** Returns the source code in a byte string as text. It is read as UTF-8 if that is valid, or else as Latin-1. */
export function readable(bytes: ByteString): string {
  return isMultibyte(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

/** Returns the UTF-8 encoding of a text, as a byte string. */
export function bytesOf(text: string): ByteString {
  return NOT_ASCII.test(text) ? bytesIn(Buffer.from(text)) : asBytes(text);
}

/** Returns whether a byte is the second or a later byte of a UTF-8 character. */
export function isContinuationByte(code: number): boolean {
  return (code & 0xc0) === 0x80;
}
