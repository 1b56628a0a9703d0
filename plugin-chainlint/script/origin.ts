/** Maps offsets in a test body that the shell has expanded back to the body's definition in the file. */
import { HOLE } from './decoded.js';
import type { ParsedFile } from './file.js';
import type { TestDefinition } from './find.js';

/** The definition that a running test came from. */
export interface Origin {
  readonly file: ParsedFile;
  readonly definition: TestDefinition;
}

/**
 * A run of text that is the same in the expanded body, at `running`, and in the written body, at `written`.
 * Between two runs there is an expansion.
 */
export interface Stretch {
  readonly running: number;
  readonly written: number;
  readonly length: number;
}

/**
 * Returns the runs of text that a definition shares with the expanded body, or undefined if the two do not match.
 * Newlines at either end are ignored, and a wrapper function may have added code around the body.
 */
export function align({ body, wrapped }: TestDefinition, running: string): Stretch[] | undefined {
  let written = body.text.search(/[^\n]|$/);
  const literals = body.text.slice(written, endOfText(body.text)).split(HOLE);
  const stretches: Stretch[] = [];
  let from = 0;
  for (const [index, literal] of literals.entries()) {
    const isLast = index > 0 && index === literals.length - 1 && (!wrapped || literal === '');
    const at = isLast
      ? running.lastIndexOf(literal, endOfText(running) - literal.length)
      : running.indexOf(literal, from);
    if (at < from) return undefined;
    stretches.push({ running: at, written, length: literal.length });
    from = at + literal.length;
    written += literal.length + HOLE.length;
  }
  return stretches;
}

function endOfText(text: string): number {
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return end;
}

/** Returns the offset in the written body. An offset inside an expansion maps to its start, and is not `exact`. */
export function writtenAt(stretches: readonly Stretch[], offset: number): { at: number; exact: boolean } | undefined {
  const stretch = stretches.findLast(({ running }) => running <= offset);
  if (!stretch) return undefined;
  const into = offset - stretch.running;
  if (into > stretch.length && stretch === stretches.at(-1)) return undefined;
  return { at: stretch.written + Math.min(into, stretch.length), exact: into <= stretch.length };
}
