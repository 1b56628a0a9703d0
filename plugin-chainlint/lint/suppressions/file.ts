/** The suppressions file on disk. */
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { relative } from '../../../runner/text/paths.js';
import { replaceIfUnchanged } from '../../../runner/text/write-whole.js';
import { causeOf } from '../../script/source/read.js';
import { type Entry, fieldsOf } from './entry.js';
import { BOM } from '../../../runner/text/encoding.js';

export const FILE_NAME = 'shtest-suppressions.txt';

const VERSION = 1;
const HEAD = `# Findings that shtest does not report, one a line: file, test, rule and code.
# Commit this file. 'shtest lint --prune-suppressions' drops what has been mended.
version ${VERSION}
`;
const ENTRY = /^[^\t]+\t[^\t]*\t[^\t]+\t[^\t]+$/;

/** How many findings each entry stands for: it has a line for each. */
export type Counts = Map<Entry, number>;

export function countsOf(entries: Iterable<Entry>): Counts {
  const counts: Counts = new Map();
  for (const entry of entries) counts.set(entry, (counts.get(entry) ?? 0) + 1);
  return counts;
}

/** Throws, naming the file and the line. */
export function readEntries(path: string): Entry[] {
  return entriesIn(contentOf(path), path);
}

/** Reads the file afresh, lets `change` change its entries, and replaces it in one step. Makes no file for no entry. */
export function updateEntries(path: string, change: (counts: Counts) => void): void {
  const present = existsSync(path);
  const before = present ? contentOf(path) : '';
  const counts = countsOf(entriesIn(before, path));
  change(counts);
  const after = textOf(counts);
  if (after === (present ? before.replaceAll('\r\n', '\n') : HEAD)) return;
  try {
    if (!present) writeFileSync(path, '', { flag: 'wx' });
    replaceIfUnchanged(path, { before, after });
  } catch (error) {
    throw new Error(`cannot write ${relative('.', path)}: ${causeOf(error)}`, { cause: error });
  }
}

function contentOf(path: string): string {
  try {
    // Reading a FIFO would wait for ever.
    if (!statSync(path).isFile()) throw new Error('not a regular file');
    return readFileSync(path, 'latin1');
  } catch (error) {
    throw new Error(`cannot read ${relative('.', path)}: ${causeOf(error)}`, { cause: error });
  }
}

/** The entries may stand in any order, as a merge leaves them. */
function entriesIn(content: string, path: string): Entry[] {
  let versioned = false;
  const lines = content.slice(content.startsWith(BOM) ? BOM.length : 0).split(content.includes('\r') ? /\r?\n/ : '\n');
  return lines.filter((line, index) => {
    if (line === '' || line.startsWith('#')) return false;
    if (versioned && ENTRY.test(line)) return true;
    if (line !== `version ${VERSION}`)
      throw new Error(`${relative('.', path)}:${index + 1}: ${faultOf(line, versioned)}`);
    versioned = true;
    return false;
  });
}

function faultOf(line: string, versioned: boolean): string {
  if (/^(?:<{7}|={7}|>{7})/.test(line)) return 'a merge has left a conflict here; remove its marks and keep both sides';
  const version = Number(/^version (\d+)$/.exec(line)?.[1]);
  if (version > VERSION)
    return `this file is of version ${version}, and this shtest reads version ${VERSION}; upgrade shtest`;
  const expected = versioned ? 'a file, a test, a rule and its code, with tabs between' : `'version ${VERSION}'`;
  return `expected ${expected}; mend the line, or remove the file and run 'shtest lint --suppress-all'`;
}

/** The empty line between two files keeps changes to their entries from meeting in a merge. */
function textOf(counts: Counts): string {
  let text = HEAD;
  let previous: string | undefined;
  for (const entry of [...counts.keys()].sort()) {
    const lines = `${entry}\n`.repeat(counts.get(entry) ?? 0);
    if (lines === '') continue;
    const { file } = fieldsOf(entry);
    text += file === previous ? lines : `\n${lines}`;
    previous = file;
  }
  return text;
}
