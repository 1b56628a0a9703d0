/**
 * Reads and writes the saved results: each script's last run time and whether it failed. A timings file has the same
 * format.
 */
import { chmodSync, existsSync, mkdirSync, readFileSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { relative } from '../text/paths.js';
import { errorCode, reasonOf, succeeds } from '../errors.js';
import { isRecord } from '../json.js';
import { checkReplaceable, type FileKind } from '../report/replaceable.js';
import { withoutBom } from '../text/encoding.js';
import { writeWhole } from '../text/write-whole.js';

export interface SavedResult {
  /** The run time, or undefined if the script has never run in full. */
  readonly ms: number | undefined;
  /** True if the script failed, was interrupted or was never started. */
  readonly failed: boolean;
}

/** The saved result of each script, keyed by `savedKey`. */
export type SavedResults = ReadonlyMap<string, SavedResult>;

const VERSION = 1;
/** How long to wait for the lock. A save takes a few milliseconds, so an older lock was left by a killed run. */
const LOCK_TIMEOUT_MS = 500;
const RESULTS: FileKind = {
  name: 'results',
  extension: '.json',
  start: /^\s*\{[^]*"scripts":\s*\{\s*(\}|"[^"]*":\s*\{)/,
};

class NewerFormat extends Error {}

/** Returns a script's key in the saved results: its normalised path, relative to the working directory. */
export function savedKey(path: string): string {
  // Most paths are already in that form, and relative() is slow.
  return /^(\w[^/]*\/)*\w[^/]*$/.test(path) ? path : relative('.', path);
}

/** Reads a results file. Throws if it is missing or invalid; the message does not include the file's name. */
export function readResults(file: string): SavedResults {
  const saved = parsed(readFileSync(file, 'utf8'));
  if (isRecord(saved) && typeof saved.version === 'number' && saved.version > VERSION) {
    throw new NewerFormat(`it has format ${saved.version}, from a newer shtest`);
  }
  if (!isRecord(saved) || saved.version !== VERSION || !isRecord(saved.scripts))
    throw new Error('it is damaged, or not a file of results');
  const results = new Map<string, SavedResult>();
  for (const [path, entry] of Object.entries(saved.scripts)) {
    const { ms, failed, timed } = isRecord(entry) ? entry : {};
    if (typeof ms !== 'number' || !Number.isFinite(ms) || ms < 0 || typeof failed !== 'boolean') {
      throw new Error(`its entry for ${JSON.stringify(path)} is damaged`);
    }
    results.set(savedKey(path), { ms: timed === false ? undefined : ms, failed });
  }
  return results;
}

/** Replaces the file atomically. Throws an error that names the file if it cannot. */
export function writeResults(file: string, results: SavedResults): void {
  const lines = [...results].map(([path, { ms, failed }]) => {
    // Version 1 requires a number for `ms`, and its readers ignore unknown keys.
    const untimed = ms === undefined ? ', "timed": false' : '';
    return `  ${JSON.stringify(savedKey(path))}: {"ms": ${Math.round(ms ?? 0)}, "failed": ${failed}${untimed}}`;
  });
  checkReplaceable(file, RESULTS);
  writeWhole(file, [`{"version": ${VERSION}, "scripts": {\n${lines.sort().join(',\n')}\n}}\n`]);
}

export function loadSavedResults(file: string, warn: (message: string) => void): SavedResults {
  try {
    return readResults(file);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' && errorCode(error) !== 'ENOTDIR') warn(`ignoring ${file}: ${reasonOf(error)}`);
    return new Map();
  }
}

/**
 * Merges updates into the file's current content, since another run may have changed it. An undefined update removes
 * the script's entry. Returns whether it saved, and never throws.
 */
export function saveResults(
  file: string,
  updates: ReadonlyMap<string, SavedResult | undefined>,
  warn: (message: string) => void,
): boolean {
  try {
    makeFolder(dirname(file));
    withLock(`${file}.lock`, () => writeResults(file, updated(file, updates)));
    // `--failed` runs the paths in this file, so other users must not be able to add one, whatever the umask.
    const { mode } = statSync(file);
    if (mode & 0o002) succeeds(() => chmodSync(file, mode & 0o775));
    return true;
  } catch (error) {
    const cause = error instanceof Error && error.cause ? error.cause : error;
    // Read-only checkouts are common. Warn about one only if --failed would use outdated results.
    const usual = ['EACCES', 'EPERM', 'EROFS'].includes(errorCode(cause) ?? '') && !existsSync(file);
    if (!usual && !(error instanceof NewerFormat)) warn(`cannot save the results in ${file}: ${reasonOf(cause)}`);
    return false;
  }
}

function updated(file: string, updates: ReadonlyMap<string, SavedResult | undefined>): SavedResults {
  const results = new Map<string, SavedResult>();
  try {
    for (const [path, result] of readResults(file)) results.set(path, result);
  } catch (error) {
    // loadSavedResults has already warned about an invalid file.
    if (error instanceof NewerFormat) throw error;
  }
  for (const [path, result] of updates) {
    if (result) results.set(savedKey(path), result);
    else results.delete(savedKey(path));
  }
  return results;
}

/**
 * Runs `action` while holding a lock file. Under `prove -j`, several shtest processes save results at the same time.
 */
function withLock(lock: string, action: () => void): void {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; waited < LOCK_TIMEOUT_MS; waited += 2) {
    try {
      writeFileSync(lock, '', { flag: 'wx' });
      break;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') break;
      Atomics.wait(pause, 0, 0, 2);
    }
  }
  try {
    action();
  } finally {
    succeeds(() => unlinkSync(lock));
  }
}

function makeFolder(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o775 });
  if (basename(folder) !== '.shtest') return;
  try {
    writeFileSync(join(folder, '.gitignore'), '*\n', { flag: 'wx' });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(withoutBom(text));
  } catch {
    return undefined;
  }
}
