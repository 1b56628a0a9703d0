import type { SummaryEntry } from '../../../runner/command.js';
import type { CheckedFile } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';
import { adviceOf } from '../fix/declined.js';

export interface Style {
  readonly colour: boolean;
  /** Whether to show definitions that have no findings. */
  readonly emitAll: boolean;
  /** Whether the annotated format, which has no advice, should say why a finding has no automatic fix. */
  readonly showDeclined?: boolean;
}

export interface Totals {
  scripts: number;
  sourced: number;
  definitions: number;
  errors: number;
  warnings: number;
  suppressed: number;
  /** The error message for each script that could not be checked. */
  readonly refusals: string[];
}

/** An output format of lint. It produces byte strings. Each file is rendered separately, possibly in another thread. */
export interface Format {
  readonly head?: string;
  /** The text between the output for two files. */
  readonly separator?: string;
  /** Returns the output for one file, which is empty if there is nothing to report. */
  file(checked: CheckedFile, style: Style): string;
  tail?(totals: Totals, version: string): string;
  /** Returns a warning for standard error if the output will not work where it is usually sent. */
  warning?(totals: Totals): string | undefined;
  /** Converts the output of `file` into entries for GitHub's job summary, since a step shows only ten annotations. */
  summarise?(text: string): SummaryEntry[];
}

/**
 * Returns a finding's message and advice. An audit finding also names its test, because it may be in a helper far from
 * it.
 */
export function wordsOf(finding: FileFinding): string {
  const { message, observed } = finding;
  const advice = adviceOf(finding);
  return `${observed ? `in '${observed.title}', ` : ''}${message.text}${advice ? `: ${advice}` : ''}`;
}
