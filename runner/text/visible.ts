import type { Location } from '../plugin.js';

/**
 * The characters that a terminal would obey, that end a line or reverse the direction of its text, or that XML and
 * YAML reject. Tab is not one of them.
 */
const UNSAFE = /[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff\ud800-\udfff]/gu;

/** Returns the text as one line that is safe to print, with control characters escaped as `\xNN` or `\uNNNN`. */
export function visible(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x80 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

/** Returns the lines of a text, each escaped by `visible`. A final newline does not add an empty line. */
export function visibleLines(text: string): string[] {
  return (text.endsWith('\n') ? text.slice(0, -1) : text).split('\n').map(visible);
}

/** Returns a title or a reason as one escaped line. Each line break, with the blanks around it, becomes a space. */
export function oneLine(text: string): string {
  const lines = /[\r\n]/.test(text) ? text.split(/[\r\n]/).map((line) => line.trim()) : undefined;
  return visible(lines?.filter(Boolean).join(' ') ?? text);
}

/** Returns a location as `FILE:LINE:COLUMN`. */
export function where({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}
