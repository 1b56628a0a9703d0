import { isUtf8 } from 'node:buffer';

const NOT_ASCII = /[^\0-\x7f]/;

/** Whether a byte string holds characters of several bytes. */
export function isMultibyte(bytes: string): boolean {
  return NOT_ASCII.test(bytes) && isUtf8(Buffer.from(bytes, 'latin1'));
}

/** A byte string as text to show: UTF-8 if it is valid, or else Latin-1. */
export function readable(bytes: string): string {
  return isMultibyte(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

/** Text as the byte string of its UTF-8. */
export function bytesOf(text: string): string {
  return NOT_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
}

export function isContinuationByte(code: number): boolean {
  return (code & 0xc0) === 0x80;
}
