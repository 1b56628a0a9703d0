/**
 * Node takes every path for UTF-8. Where the working directory's is not, an open descriptor of the odd part stands in
 * for it, and is swapped for the real bytes on the way to and from a shell.
 */
import { isUtf8 } from 'node:buffer';
import { existsSync, openSync, realpathSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { decodeByteString } from './decode.js';

const NON_ASCII = /[^\0-\x7f]/;

/** `real` has a character for each byte. */
let odd: { readonly real: string; readonly standIn: string } | undefined;

export function allowOddWorkingDirectory(): void {
  if (!process.cwd().includes('\ufffd')) return;
  const bytes = realpathSync.native('.', 'latin1');
  const names = bytes.split('/');
  const depth = names.findLastIndex((name) => !isUtf8(Buffer.from(name, 'latin1'))) + 1;
  if (depth === 0) return;
  const real = names.slice(0, depth).join('/');
  const standIn = `/proc/${process.pid}/fd/${openSync(Buffer.from(real, 'latin1'), 'r')}`;
  if (!existsSync(standIn))
    throw new Error(`cannot work in ${decodeByteString(bytes)}: its name is not UTF-8; rename it`);
  odd = { real, standIn };
  const cwd = pathFromBytes(bytes);
  process.cwd = () => cwd;
}

/** `bytes` has a character for each. */
export function pathFromBytes(bytes: string): string {
  if (!NON_ASCII.test(bytes)) return bytes;
  return Buffer.from(odd ? bytes.replaceAll(odd.real, odd.standIn) : bytes, 'latin1').toString();
}

/** A character for each byte of `text`, which may hold a path. */
export function bytesOf(text: string): string {
  const bytes = NON_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
  return odd ? bytes.split(odd.standIn).join(odd.real) : bytes;
}

export function realPath(path: string): string {
  return pathFromBytes(realpathSync.native(path, 'latin1'));
}

/** Relative to the working directory, if it lies below that. */
export function shortPath(path: string): string {
  const short = relative('.', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}
