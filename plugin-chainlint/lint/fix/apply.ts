/** Fixes as bytes on disk, where a byte-order mark and CRs count. */
import { BOM } from '../../../runner/text/encoding.js';
import type { Edit } from '../rules/rule.js';
import { byteOffset, type Source } from '../../script/source/source.js';

/** The file as it was read, as a byte string. */
export function contentOf(source: Source): string {
  const { text, bom, crlf } = source;
  const lines = [0, ...crlf].map((start, index) => text.slice(start, crlf[index]));
  return (bom ? BOM : '') + lines.join('\r');
}

/** A new line ends as the one that it is put into does, or else as the one before. */
export function onDisk(source: Source, { start, end, text }: Edit): Edit {
  const edit = { start: byteOffset(source, start), end: byteOffset(source, end), text };
  if (source.crlf.length === 0 || !text.includes('\n')) return edit;
  const next = source.text.indexOf('\n', start);
  const newline = next < 0 ? source.text.lastIndexOf('\n') : next;
  const hasReturn = byteOffset(source, newline + 1) - byteOffset(source, newline) === 2;
  return hasReturn ? { ...edit, text: text.replaceAll('\n', '\r\n') } : edit;
}

/** `edits` do not overlap. Two at one offset keep their order. */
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
