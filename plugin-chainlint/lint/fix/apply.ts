/** Applies edits to a file's bytes on disk, which include any byte-order mark and carriage returns. */
import { asBytes } from '../../../runner/text/bytes.js';
import { BOM } from '../../../runner/text/encoding.js';
import type { Edit } from '../rules/rule.js';
import { byteOffset, type Source } from '../../script/source/source.js';

/** Returns the file as it was read, as a byte string. */
export function contentOf(source: Source): string {
  const { text, bom, crlf } = source;
  const lines = [0, ...crlf].map((start, index) => text.slice(start, crlf[index]));
  return (bom ? BOM : '') + lines.join('\r');
}

/** Converts an edit to offsets on disk. An added line gets the line ending of the line that it is added to. */
export function onDisk(source: Source, { start, end, text }: Edit): Edit {
  const edit = { start: byteOffset(source, start), end: byteOffset(source, end), text };
  if (source.crlf.length === 0 || !text.includes('\n')) return edit;
  const next = source.text.indexOf('\n', start);
  const newline = next < 0 ? source.text.lastIndexOf('\n') : next;
  const hasReturn = byteOffset(source, newline + 1) - byteOffset(source, newline) === 2;
  return hasReturn ? { ...edit, text: asBytes(text.replaceAll('\n', '\r\n')) } : edit;
}

/** Returns the file's bytes after `edits`, which must not overlap. Edits at the same offset keep their order. */
export function applyEdits(source: Source, edits: readonly Edit[]): string {
  const content = contentOf(source);
  let result = '';
  let copied = 0;
  for (const { start, end, text } of edits.map((edit) => onDisk(source, edit)).sort((a, b) => a.start - b.start)) {
    result += content.slice(copied, start) + text;
    copied = end;
  }
  return result + content.slice(copied);
}
