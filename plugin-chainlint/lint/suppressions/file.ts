/** Reads and writes the suppressions file. */
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { reasonOf } from '../../../runner/errors.js';
import { BOM } from '../../../runner/text/encoding.js';
import { relative } from '../../../runner/text/paths.js';
import { replaceIfUnchanged } from '../../../runner/text/write-whole.js';
import { type Entry, type EntryTable, fieldsOf, tableOf } from './entry.js';

export const FILE_NAME = 'shtest-suppressions.txt';

/** The version of the file format. Version 2 added an optional fifth field, so version 1 is read in the same way. */
const VERSION = 2;
const HEADER = `# Findings that shtest does not report, one per line: file, test title, rule, command, and the commands that may fail unnoticed.
# Commit this file. 'shtest lint --prune-suppressions' removes the findings that have been fixed.
version ${VERSION}
`;
const ENTRY = /^([^\t]+\t[^\t]*\t[^\t]+\t[^\t]+)(?:\t([^\t]+))?$/;
const TRAILING_BLANKS = /(?<![ \t\r])[ \t\r]+$/;

/** Reads a suppressions file. If it is invalid, throws an error that names the file and the line. */
export function readEntries(path: string): Entry[] {
  return parseEntries(contentOf(path), path);
}

/** Reads the file again, lets `change` edit its entries, and replaces it atomically. Does not create an empty file. */
export function updateEntries(path: string, change: (table: EntryTable) => void): void {
  const present = existsSync(path);
  const before = present ? contentOf(path) : '';
  const table = tableOf(parseEntries(before, path));
  change(table);
  const after = textOf(table);
  if (after === (present ? before.replaceAll('\r\n', '\n') : HEADER)) return;
  try {
    if (!present) writeFileSync(path, '', { flag: 'wx' });
    replaceIfUnchanged(path, { before, after });
  } catch (error) {
    throw new Error(`cannot write ${relative('.', path)}: ${reasonOf(error)}`, { cause: error });
  }
}

function contentOf(path: string): string {
  try {
    // Reading a FIFO would block forever.
    if (!statSync(path).isFile()) throw new Error('not a regular file');
    return readFileSync(path, 'latin1');
  } catch (error) {
    throw new Error(`cannot read ${relative('.', path)}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Accepts entries in any order and a repeated version line, as a merge may leave them. */
function parseEntries(content: string, path: string): Entry[] {
  let versioned = false;
  const lines = content.slice(content.startsWith(BOM) ? BOM.length : 0).split('\n');
  return lines.flatMap((written, index) => {
    const line = written.replace(TRAILING_BLANKS, '');
    if (line === '' || line.startsWith('#')) return [];
    const [, key, hidden] = (versioned && ENTRY.exec(line)) || [];
    if (key) return { key, hidden: hidden?.split(' ') };
    const version = Number(/^version (\d+)$/.exec(line)?.[1]);
    if (!(version >= 1 && version <= VERSION))
      throw new Error(`${relative('.', path)}:${index + 1}: ${problemWith(line, version, versioned)}`);
    versioned = true;
    return [];
  });
}

function problemWith(line: string, version: number, versioned: boolean): string {
  if (/^(?:<{7}|={7}|>{7})/.test(line)) return 'unresolved merge conflict; remove the markers and keep both sides';
  if (version > VERSION)
    return `this file has version ${version}, but this shtest reads only up to version ${VERSION}; upgrade shtest`;
  const expected = versioned ? 'a file, a test, a rule and its code, separated by tabs' : `'version ${VERSION}'`;
  return `expected ${expected}; correct the line, or remove the file and run 'shtest lint --suppress-all'`;
}

/**
 * Returns the text of a suppressions file. An empty line separates the entries of two files, so that changes to
 * different files do not conflict in a merge.
 */
function textOf(table: EntryTable): string {
  let text = HEADER;
  let previous: string | undefined;
  for (const key of [...table.keys()].sort()) {
    const lines = table.get(key)?.map(lineOf).join('');
    if (!lines) continue;
    const { file } = fieldsOf(key);
    text += file === previous ? lines : `\n${lines}`;
    previous = file;
  }
  return text;
}

function lineOf({ key, hidden }: Entry): string {
  return hidden ? `${key}\t${hidden.join(' ') || '-'}\n` : `${key}\n`;
}
