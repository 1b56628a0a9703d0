import { isUtf8 } from 'node:buffer';

/** Matches a well-formed UTF-8 sequence of two bytes or more, or else one stray byte. */
const NON_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

/** Returns a program's output as text. Bytes that are not UTF-8 become `\xNN`. */
export function decode(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : decodeByteString(bytes.toString('latin1'));
}

/** Returns a byte string (one character for each byte) as text. Bytes that are not UTF-8 become `\xNN`. */
export function decodeByteString(bytes: string): string {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  return bytes.replace(NON_ASCII, (found) =>
    found.length > 1 ? Buffer.from(found, 'latin1').toString() : `\\x${found.charCodeAt(0).toString(16)}`,
  );
}
