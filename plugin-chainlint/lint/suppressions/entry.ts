/** What a finding is known by in the suppressions file: nothing in it changes when lines move. */
import { type FileFinding, testTitleOf } from '../check/finding.js';
import { bytesOf, isContinuationByte, readable } from '../../../runner/text/bytes.js';
import type { Span } from '../../syntax/tree.js';

/** The most bytes of a title or of a command that an entry holds. */
const LONGEST = 200;

/** One line of the file: four fields between tabs, as a byte string of valid UTF-8. */
export type Entry = string;

/** `file` is a field already; the rest are byte strings. */
export function entryOf(file: string, title: string, rule: string, code: string): Entry {
  // The last field is never empty, since editors strip a tab at the end of a line.
  return `${file}\t${fieldOf(shortened(title))}\t${fieldOf(rule)}\t${fieldOf(code) || '-'}`;
}

export function entryOfFinding(file: string, finding: FileFinding): Entry {
  return entryOf(
    file,
    bytesOf(testTitleOf(finding) ?? ''),
    bytesOf(finding.rule),
    codeOf(finding.source.text, finding),
  );
}

export function fieldsOf(entry: Entry): { file: string; rule: string; code: string } {
  const [file = '', , rule = '', code = ''] = entry.split('\t');
  return { file, rule, code };
}

/** Backslashes are left alone, as commands are full of them and only a path is ever read back. */
function fieldOf(bytes: string): string {
  return /[^ -~]/.test(bytes) ? bytesOf(readable(bytes)).replace(/[\0-\x1f\x7f]/g, escaped) : bytes;
}

export function fieldOfPath(path: string): string {
  return fieldOf(bytesOf(path).replace(/^#|\\/g, escaped));
}

export function pathOfField(field: string): string {
  return readable(field.replace(/\\x([\da-f]{2})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))));
}

function escaped(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

/**
 * The first line with a word on it of what a finding points at, or the whole line of a mere operator.
 * Spacing, `;` and `&&` are left out, so that a break made or mended inside it leaves it the same.
 */
export function codeOf(text: string, { start, end }: Span): string {
  let code = shortened(text.slice(start, end), 4 * LONGEST);
  if (!/\w/.test(code)) {
    const before = text.slice(Math.max(0, start - LONGEST), start);
    code = before.slice(before.lastIndexOf('\n') + 1) + shortened(text.slice(start));
  }
  const line = /^\W*[^\n]*/.exec(code.replaceAll('\\\n', ' '))?.[0] ?? '';
  return shortened(line.replace(/(?:[ \t\r\n;]|&&)+/g, ' ')).replace(/^ | $/g, '');
}

function shortened(bytes: string, length = LONGEST): string {
  let end = length;
  while (end > length - 3 && isContinuationByte(bytes.charCodeAt(end))) end--;
  return bytes.slice(0, end);
}
