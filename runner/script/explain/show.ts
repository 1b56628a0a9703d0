/** Formats values and files for a failure report. The input is byte strings, with one character for each byte. */
import { decodeByteString } from '../../text/decode.js';
import { plural } from '../../text/plural.js';
import type { ShownFile } from '../../report/events.js';

const LONGEST_VALUE = 1000;
/** A larger file is shown only in part. harness/failure-record.sh reads one byte more, so that this can be detected. */
const READ_BYTES = 65_536;
const SHOWN_BYTES = 4096;

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', "'": "\\'", '\\': '\\\\' };
/** Matches the characters that are invisible or that look like a space. */
const UNSEEN = /[\p{Cc}\p{Cf}\p{Z}]/gu;

/** Returns a value on one line, quoted so that a shell would read it back. A long value is shortened. */
export function shownWord(bytes: string): string {
  if (/^(?:[\w@%+=:,./!-]+|\]|\*\*\*)$/.test(bytes) && bytes.length <= LONGEST_VALUE) return bytes;
  const kept = bytes.slice(0, boundary(bytes, LONGEST_VALUE));
  const more = kept.length < bytes.length ? `... (${bytes.length} bytes)` : '';
  const plain = decodeByteString(kept);
  const spelt = decodeByteString(kept.replace(/['\\]/g, '\\$&')).replace(UNSEEN, spell);
  // Plain quotes are enough if nothing had to be escaped: no control character, and no byte that is not UTF-8.
  const isPlain = spelt === plain.replace(/\\/g, '\\\\') && !plain.includes("'");
  return `${isPlain ? `'${plain}'` : `$'${spelt}'`}${more}`;
}

function spell(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if (character === ' ') return character;
  const [sign, digits] = code < 0x80 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
  return ESCAPES[character] ?? `\\${sign}${code.toString(16).padStart(digits, '0')}`;
}

/**
 * Returns a file as a report shows it. Secrets are masked before the text is shortened, which could cut one in half.
 */
export function shownFile(name: string, content: string, mask: (bytes: string) => string): ShownFile {
  const shown = (about: string, bytes = ''): ShownFile => ({
    heading: `${shownWord(mask(name))} (${about})`,
    text: decodeByteString(bytes),
  });
  const isWhole = content.length <= READ_BYTES;
  const size = isWhole ? plural(content.length, 'byte') : `over ${READ_BYTES} bytes`;
  if (content === '') return shown('empty');
  if (isBinary(content)) return shown(`binary, ${size}`);
  const masked = mask(content);
  const lines = plural(content.replace(/\n$/, '').split('\n').length, 'line');
  if (masked.length <= SHOWN_BYTES && isWhole)
    return shown(content.endsWith('\n') ? lines : `${lines}, no newline at the end`, masked);
  // If the shell read only a part of the file, half of a secret may be at the very end, so the end is not shown.
  const head = headOf(masked, isWhole ? SHOWN_BYTES / 2 : Math.min(SHOWN_BYTES, masked.length / 2));
  if (!isWhole) return shown(`${size}, cut to the first ${head.length}`, head);
  const tail = tailOf(masked, SHOWN_BYTES / 2);
  const gap = `${head.endsWith('\n') ? '' : '\n'}[... ${masked.length - head.length - tail.length} bytes cut ...]\n`;
  return shown(`${lines}, ${size}, cut to ${head.length + tail.length}`, head + gap + tail);
}

function isBinary(content: string): boolean {
  return (
    content.includes('\0') || (content.match(/[\x01-\x06\x0e-\x1a\x1c-\x1f]/g)?.length ?? 0) > 8 + content.length / 16
  );
}

/** Returns at most `size` bytes from the start. Like `tailOf`, it cuts at the end of a line if one is near. */
function headOf(bytes: string, size: number): string {
  const end = bytes.lastIndexOf('\n', size - 1) + 1;
  return bytes.slice(0, end > size / 2 ? end : boundary(bytes, Math.floor(size)));
}

function tailOf(bytes: string, size: number): string {
  const from = bytes.length - size;
  const start = bytes.indexOf('\n', from) + 1;
  return bytes.slice(start > 0 && start < from + size / 2 ? start : boundary(bytes, from));
}

/** Returns the nearest offset up to `at` that is not inside a character. */
function boundary(bytes: string, at: number): number {
  let offset = at;
  while (offset > at - 3 && (bytes.charCodeAt(offset) & 0xc0) === 0x80) offset--;
  return offset;
}
