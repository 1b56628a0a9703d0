/** Finds unified diffs in a test's output, and highlights what changed. */
import { visible } from '../../text/visible.js';
import type { Style } from './style.js';

export interface OutputLine {
  readonly kind: 'hunk' | 'removed' | 'added' | 'other';
  readonly text: string;
  /** For a line that replaces another or is replaced by one: the offsets of the words that differ. */
  changed?: { readonly start: number; readonly end: number };
}

const HUNK = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
const WORD = /[\p{L}\p{N}\p{M}_]+|[^]/gu;

/**
 * Returns the lines of a text, each with its role in a diff. A hunk's header says how long the hunk is,
 * so other lines that start with `-` or `+` are not mistaken for changes.
 */
export function readDiffs(output: string): OutputLine[] {
  let before = 0;
  let after = 0;
  const lines = output
    .replace(/\n$/, '')
    .split('\n')
    .map((text): OutputLine => {
      const header = HUNK.exec(text);
      if (header) [before, after] = [Number(header[1] ?? 1), Number(header[2] ?? 1)];
      else if (text.startsWith('-')) return { kind: before-- > 0 ? 'removed' : 'other', text };
      else if (text.startsWith('+')) return { kind: after-- > 0 ? 'added' : 'other', text };
      else if (text.startsWith(' ')) [before, after] = [before - 1, after - 1];
      else if (!text.startsWith('\\')) before = after = 0;
      return { kind: header ? 'hunk' : 'other', text };
    });
  // Each added line is compared with the removed line at the same position in its group.
  let removed: OutputLine[] = [];
  for (const line of lines) {
    const replaced = line.kind === 'added' && removed.shift();
    if (replaced) markChange(replaced, line);
    else if (line.kind === 'removed') removed.push(line);
    else if (!line.text.startsWith('\\')) removed = [];
  }
  return lines;
}

/** Marks what is left of two lines without the words that they share at the start and at the end. */
function markChange(removed: OutputLine, added: OutputLine): void {
  const [old = [], now = []] = [removed, added].map(({ text }) => text.slice(1).match(WORD) ?? []);
  const shortest = Math.min(old.length, now.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === now[head]) head++;
  while (head + tail < shortest && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const start = 1 + old.slice(0, head).join('').length;
  const tailLength = old.slice(old.length - tail).join('').length;
  for (const line of [removed, added]) line.changed = { start, end: line.text.length - tailLength };
}

/** Returns the escaped lines of a text, with its diffs in colour. */
export function paintDiffs(output: string, style: Style): string[] {
  return readDiffs(output).map((line) => {
    if (line.kind === 'other') return visible(line.text);
    return line.kind === 'hunk' ? style.paint.cyan(visible(line.text)) : paintChange(line, style);
  });
}

/** Highlights the changed words, and shows tabs and trailing spaces as symbols. */
function paintChange({ kind, text, changed }: OutputLine, { paint, signs }: Style): string {
  const trailing = text.trimEnd().length;
  const part = (start: number, end: number): string =>
    visible(
      text.slice(start, end).replace(/[ \t]/g, (blank, at: number) => {
        if (blank === '\t') return signs.tab;
        return start + at >= trailing ? signs.space : blank;
      }),
    );
  const isWholeLine = !changed || (changed.start === 1 && changed.end === text.length);
  const shown = isWholeLine
    ? part(0, text.length)
    : part(0, changed.start) + paint.inverse(part(changed.start, changed.end)) + part(changed.end, text.length);
  return kind === 'removed' ? paint.red(shown) : paint.green(shown);
}
