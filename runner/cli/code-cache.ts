/**
 * Reads and writes a file of V8's code cache. V8 does not check its data, and crashes if that is corrupted, so the file
 * holds the data twice. Comparing the two is several times faster than loading one of Node's modules for a checksum.
 */
import { closeSync, fstatSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';

const WRITABLE_BY_OTHERS = 0o022;

/** Returns V8's data, or undefined if the file is corrupted or other users can change it. Throws if it is unreadable. */
export function readCodeCache(file: string): Buffer | undefined {
  const fd = openSync(file, 'r');
  try {
    if (fstatSync(fd).mode & WRITABLE_BY_OTHERS) return undefined;
    const content = readFileSync(fd);
    const data = content.subarray(0, content.length >> 1);
    return data.length > 0 && data.equals(content.subarray(data.length)) ? data : undefined;
  } finally {
    closeSync(fd);
  }
}

/** Replaces the file atomically. */
export function writeCodeCache(file: string, data: Buffer): void {
  const temporary = `${file}.${process.pid}`;
  try {
    writeFileSync(temporary, Buffer.concat([data, data]), { flag: 'wx', mode: 0o644 });
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}
