import type { SummaryEntry } from '../../../runner/command.js';
import type { CheckedFile } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';

export interface Style {
  readonly colour: boolean;
  /** Whether to show definitions that have no findings. */
  readonly emitAll: boolean;
}

export interface Totals {
  scripts: number;
  sourced: number;
  definitions: number;
  errors: number;
  warnings: number;
  suppressed: number;
  /** Why each script that could not be checked could not be. */
  readonly refusals: string[];
}

/** All that a format gives is byte strings. Files are rendered apart, perhaps by different threads. */
export interface Format {
  readonly head?: string;
  /** Goes between the texts of two files. */
  readonly separator?: string;
  /** Empty if there is nothing to say of this file. */
  file(checked: CheckedFile, style: Style): string;
  tail?(totals: Totals, version: string): string;
  /** For GitHub's job summary, since a step shows only ten annotations. Takes what `file` gave, and gives text. */
  summarise?(text: string): SummaryEntry[];
}

/** What a finding says, with its advice if it has any. One that came from running a test may lie far from it. */
export function wordsOf({ message: { text, advice }, observed }: FileFinding): string {
  return `${observed ? `in '${observed.title}', ` : ''}${text}${advice ? `: ${advice}` : ''}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
