import type { Location } from '../plugin.js';

/** What a terminal would obey, a reader take for a line end, or XML and YAML refuse. Tab is left alone. */
const UNSAFE = /[\0-\x08\n-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\ud800-\udfff]/gu;

/** One line that is safe anywhere: control characters are spelt `\xNN` or `\uNNNN`. */
export function visible(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x80 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

/** The lines of a text, each made visible. A last newline starts no line. */
export function visibleLines(text: string): string[] {
  return (text.endsWith('\n') ? text.slice(0, -1) : text).split('\n').map(visible);
}

/** A title or a reason as one visible line: each line break, with the indentation round it, becomes a space. */
export function oneLine(text: string): string {
  const lines = /[\r\n]/.test(text) ? text.split(/[\r\n]/).map((line) => line.trim()) : undefined;
  return visible(lines?.filter(Boolean).join(' ') ?? text);
}

export function where({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}
