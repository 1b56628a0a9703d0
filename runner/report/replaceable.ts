import { accessSync, closeSync, constants, lstatSync, openSync, readSync, statSync } from 'node:fs';
import { reasonOf } from '../errors.js';
import { isStream } from '../text/write-whole.js';

/** Describes a kind of report, so that a file from an earlier run can be recognised. */
export interface FileKind {
  /** The name of the format, for error messages. */
  readonly name: string;
  readonly extension: string;
  readonly start: RegExp;
}

const START_BYTES = 1024;

/**
 * Throws if the file exists and is not a report of this kind, as with the typo `--junit t/t0001-basic.sh`. A file with
 * the usual extension may always be replaced, unless it is a symbolic link.
 */
export function checkReplaceable(file: string, kind: FileKind): void {
  try {
    const present = statSync(file, { throwIfNoEntry: false });
    if (present?.isDirectory()) throw new Error('it is a directory');
    if (isStream(file)) return accessSync(file, constants.W_OK);
    if (!present || (file.toLowerCase().endsWith(kind.extension) && !lstatSync(file).isSymbolicLink())) return;
    const start = startOf(file);
    if (start.trim() && !kind.start.test(start)) throw new Error(`it contains something other than ${kind.name}`);
  } catch (error) {
    throw new Error(`cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
}

function startOf(file: string): string {
  const fd = openSync(file, 'r');
  try {
    const bytes = Buffer.alloc(START_BYTES);
    return bytes.toString('utf8', 0, readSync(fd, bytes));
  } finally {
    closeSync(fd);
  }
}
