/**
 * Resolves paths, also in a working directory whose name is not UTF-8.
 *
 * Node cannot name such a directory, because it decodes every path as UTF-8. So shtest opens the directory and uses
 * `/proc/PID/fd/N` as an alias for it. The alias is replaced with the real bytes in all that goes to a shell.
 */
import { isUtf8 } from 'node:buffer';
import { existsSync, openSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative as nodeRelative, resolve as nodeResolve } from 'node:path';
import { bytesOf } from './bytes.js';
import { decodeByteString } from './decode.js';

const NOT_ASCII = /[^\0-\x7f]/;

/** The deepest directory in the working directory's path whose name is not UTF-8. `real` is a byte string. */
let aliased: { readonly real: string; readonly alias: string } | undefined;

/** Returns the working directory. Throws if its name is not UTF-8 and the system has no /proc. */
export function workingDirectory(): string {
  const cwd = process.cwd();
  if (!cwd.includes('\ufffd')) return cwd;
  const bytes = realpathSync.native('.', 'latin1');
  aliased ??= openAlias(bytes);
  return pathFromBytes(bytes);
}

function openAlias(directory: string): typeof aliased {
  const names = directory.split('/');
  const depth = names.findLastIndex((name) => !isUtf8(Buffer.from(name, 'latin1'))) + 1;
  if (depth === 0) return undefined;
  const real = names.slice(0, depth).join('/');
  const alias = `/proc/${process.pid}/fd/${openSync(Buffer.from(real, 'latin1'), 'r')}`;
  if (!existsSync(alias))
    throw new Error(`cannot work in ${decodeByteString(directory)}: its name is not UTF-8; rename it`);
  return { real, alias };
}

/** Node's `path.resolve`, starting from `workingDirectory()`. */
export function resolve(...paths: readonly string[]): string {
  return paths.some(isAbsolute) ? nodeResolve(...paths) : nodeResolve(workingDirectory(), ...paths);
}

/** Node's `path.relative`, starting from `workingDirectory()`. */
export function relative(from: string, to: string): string {
  return nodeRelative(resolve(from), resolve(to));
}

/** Returns a path that Node can open, given the byte string that a shell or the system uses for it. */
export function pathFromBytes(bytes: string): string {
  if (!NOT_ASCII.test(bytes)) return bytes;
  return Buffer.from(aliased ? bytes.replaceAll(aliased.real, aliased.alias) : bytes, 'latin1').toString();
}

/** Returns the byte string to give to a shell for a path, or for a text that may contain paths. */
export function shellBytes(text: string): string {
  return aliased ? bytesOf(text).split(aliased.alias).join(aliased.real) : bytesOf(text);
}

/** Returns the absolute path with its symbolic links resolved. Throws if it does not exist. */
export function realPath(path: string): string {
  const bytes = realpathSync.native(path, 'latin1');
  // A worker thread may not have made its alias yet.
  if (!aliased && NOT_ASCII.test(bytes)) workingDirectory();
  return pathFromBytes(bytes);
}

/** Returns the absolute path with its symbolic links resolved as far as it exists. Never throws for a missing file. */
export function realPathOf(path: string): string {
  try {
    return realPath(path);
  } catch {
    const absolute = resolve(path);
    return dirname(absolute) === absolute ? absolute : join(realPathOf(dirname(absolute)), basename(absolute));
  }
}

/** Returns the path relative to the working directory if it is inside that, or else unchanged. */
export function shortPath(path: string): string {
  const short = relative('.', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}
