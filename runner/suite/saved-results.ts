/** What the last run of each script took, and whether it failed. A file of timings has the same format. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { errorCode, reasonOf } from '../errors.js';
import { isRecord } from '../json.js';
import { writeWhole } from '../report/write-whole.js';

export interface SavedResult {
  readonly ms: number;
  readonly failed: boolean;
}

/** Keyed by `savedKey`. */
export type SavedResults = ReadonlyMap<string, SavedResult>;

const VERSION = 1;

class NewerFormat extends Error {}

/** The one spelling of a script's path: normalised, and relative to the working directory. */
export function savedKey(path: string): string {
  // Most are spelt so already, and relative() is slow.
  return /^(\w[^/]*\/)*\w[^/]*$/.test(path) ? path : relative('.', path);
}

/** Throws the cause, without the file's name, if the file is missing or cannot be understood. */
export function readResults(file: string): SavedResults {
  const saved = parsed(readFileSync(file, 'utf8'));
  if (isRecord(saved) && typeof saved.version === 'number' && saved.version > VERSION) {
    throw new NewerFormat(`it has format ${saved.version}, from a newer shtest`);
  }
  if (!isRecord(saved) || saved.version !== VERSION || !isRecord(saved.scripts))
    throw new Error('it is damaged, or not a file of results');
  const results = new Map<string, SavedResult>();
  for (const [path, entry] of Object.entries(saved.scripts)) {
    const { ms, failed } = isRecord(entry) ? entry : {};
    if (typeof ms !== 'number' || !Number.isFinite(ms) || ms < 0 || typeof failed !== 'boolean') {
      throw new Error(`its entry for ${JSON.stringify(path)} is damaged`);
    }
    results.set(savedKey(path), { ms, failed });
  }
  return results;
}

/** Replaces the file in one step. Throws, naming it, if it cannot. */
export function writeResults(file: string, results: SavedResults): void {
  const lines = [...results].map(
    ([path, { ms, failed }]) => `  ${JSON.stringify(savedKey(path))}: {"ms": ${Math.round(ms)}, "failed": ${failed}}`,
  );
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

/** Adds to what the file holds now, for another run may have written it since it was loaded. Never throws. */
export function saveResults(file: string, updates: SavedResults, warn: (message: string) => void): void {
  const results = new Map<string, SavedResult>();
  try {
    for (const [path, result] of readResults(file)) results.set(path, result);
  } catch (error) {
    // Loading has warned of whatever is wrong with the file.
    if (error instanceof NewerFormat) return;
  }
  for (const [path, result] of updates) results.set(savedKey(path), result);
  try {
    makeFolder(dirname(file));
    writeResults(file, results);
  } catch (error) {
    // A read-only checkout is a usual place to run tests, and not worth a warning each time.
    const cause = error instanceof Error && error.cause ? error.cause : error;
    if (!['EACCES', 'EPERM', 'EROFS'].includes(errorCode(cause) ?? ''))
      warn(`cannot save the results in ${file}: ${reasonOf(cause)}`);
  }
}

function makeFolder(folder: string): void {
  mkdirSync(folder, { recursive: true });
  if (basename(folder) !== '.shtest') return;
  try {
    writeFileSync(join(folder, '.gitignore'), '*\n', { flag: 'wx' });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''));
  } catch {
    return undefined;
  }
}
