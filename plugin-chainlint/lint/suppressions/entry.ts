/** How the suppressions file identifies a finding. Nothing in an entry changes when lines move. */
import { asBytes, bytesOf, isContinuationByte, readable } from '../../../runner/text/bytes.js';
import type { Span } from '../../syntax/tree.js';
import { type FileFinding, testTitleOf } from '../check/finding.js';

/** The maximum length of a title or a command in an entry, in bytes. */
const MAX_FIELD = 200;

/** One line of the file, which suppresses one finding. Its text is a byte string of valid UTF-8. */
export interface Entry {
  /** The file, the test's title, the rule and the code, separated by tabs. */
  readonly key: string;
  /** The names of the commands whose failure the finding hides. Undefined if the entry sets no such limit. */
  readonly hidden: readonly string[] | undefined;
}

/** Entries by their key. */
export type EntryTable = Map<string, readonly Entry[]>;

export function tableOf(entries: Iterable<Entry>): EntryTable {
  const table = new Map<string, Entry[]>();
  for (const entry of entries) {
    const same = table.get(entry.key);
    if (same) same.push(entry);
    else table.set(entry.key, [entry]);
  }
  return table;
}

/** Extends `table` until it covers `entries`. Entries that it covers already are not added again. */
export function extendTable(table: EntryTable, entries: Iterable<Entry>): void {
  for (const [key, fresh] of tableOf(entries)) {
    const known = table.get(key) ?? [];
    const extended = known.map(({ hidden }, index) => ({
      key,
      hidden: hidden && [...hidden, ...without(fresh[index]?.hidden ?? [], hidden)],
    }));
    table.set(key, [...extended, ...fresh.slice(known.length)]);
  }
}

/** Returns `names` with one occurrence removed for each item of `removed`. */
export function without(names: readonly string[], removed: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of removed) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names.filter((name) => {
    const count = counts.get(name) ?? 0;
    counts.set(name, count - 1);
    return count <= 0;
  });
}

/** Returns the key of an entry. `file` is the result of `fieldOfPath`. The other arguments are byte strings. */
export function keyOf(file: string, title: string, rule: string, code: string): string {
  // The code is never empty, because editors remove a tab at the end of a line.
  return `${file}\t${fieldOf(shortened(title))}\t${fieldOf(rule)}\t${fieldOf(code) || '-'}`;
}

export function keyOfFinding(file: string, finding: FileFinding): string {
  return keyOf(
    file,
    bytesOf(testTitleOf(finding) ?? ''),
    bytesOf(finding.rule),
    codeField(finding.source.text, finding),
  );
}

/** Starts the code of an entry for a finding that only a test run can make. Lint cannot tell if it is still needed. */
export const RUN_TIME_PREFIX = '(run) ';

/** Turns the key of a finding into the key of the same finding in a test run. */
export function runTimeKeyOf(key: string): string {
  const { file, title, rule, code } = fieldsOf(key);
  return [file, title, rule, RUN_TIME_PREFIX + code].join('\t');
}

export function fieldsOf(key: string): { file: string; title: string; rule: string; code: string } {
  const [file = '', title = '', rule = '', code = ''] = key.split('\t');
  return { file, title, rule, code };
}

/** Escapes control characters. Backslashes are left alone: commands have many, and only paths are ever decoded. */
function fieldOf(bytes: string): string {
  return /[^ -~]/.test(bytes) ? bytesOf(readable(asBytes(bytes))).replace(/[\0-\x1f\x7f]/g, escaped) : bytes;
}

export function fieldOfPath(path: string): string {
  return fieldOf(bytesOf(path).replace(/^#|\\/g, escaped));
}

export function pathOfField(field: string): string {
  return readable(
    asBytes(field.replace(/\\x([\da-f]{2})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))),
  );
}

function escaped(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

/**
 * Returns the code that identifies a finding: the first line of its span that has a word, or the whole line if the span
 * is only an operator. Spacing, `;` and `&&` are normalized, so adding or removing an `&&` does not change the result.
 */
export function codeField(text: string, { start, end }: Span): string {
  let code = shortened(text.slice(start, end), 4 * MAX_FIELD);
  if (!/\w/.test(code)) {
    const before = text.slice(Math.max(0, start - MAX_FIELD), start);
    code = before.slice(before.lastIndexOf('\n') + 1) + shortened(text.slice(start));
  }
  const line = /^\W*[^\n]*/.exec(code.replaceAll('\\\n', ' '))?.[0] ?? '';
  return shortened(line.replace(/(?:[ \t\r\n;]|&&)+/g, ' ')).replace(/^ | $/g, '');
}

/** Cuts a byte string to `length`, but not inside a character. */
function shortened(bytes: string, length = MAX_FIELD): string {
  let end = length;
  while (end > length - 3 && isContinuationByte(bytes.charCodeAt(end))) end--;
  return bytes.slice(0, end);
}
