/** The way back from a body that the shell has expanded to its definition in the file. */
import { HOLE } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import type { TestDefinition } from '../../script/find.js';

export interface Origin {
  readonly file: ParsedFile;
  readonly definition: TestDefinition;
}

/** Text that both share, at `running` in the expanded body and at `written` in the decoded one. A hole lies between two. */
export interface Stretch {
  readonly running: number;
  readonly written: number;
  readonly length: number;
}

/** Undefined if the body does not fit. Newlines at either end may have been added or lost, and a wrapper may add more. */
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

/** The offset in the decoded body. One that lies inside an expansion gives that of its hole, and is not `exact`. */
export function writtenAt(stretches: readonly Stretch[], offset: number): { at: number; exact: boolean } | undefined {
  const stretch = stretches.findLast(({ running }) => running <= offset);
  if (!stretch) return undefined;
  const into = offset - stretch.running;
  if (into > stretch.length && stretch === stretches.at(-1)) return undefined;
  return { at: stretch.written + Math.min(into, stretch.length), exact: into <= stretch.length };
}
