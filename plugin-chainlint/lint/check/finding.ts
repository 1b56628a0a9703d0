import type { Location, Severity } from '../../../runner/plugin.js';
import { keyedFact } from '../../script/facts.js';
import { type TestDefinition, titleOf } from '../../script/find.js';
import type { Message, Problem } from '../rules/rule.js';
import { isContinuationByte, readable } from '../../../runner/text/bytes.js';
import { linesOf } from '../../script/source/lines.js';
import type { Source } from '../../script/source/source.js';
import type { Span } from '../../syntax/tree.js';

/** A finding, with its span in the file. */
export interface FileFinding extends Span {
  readonly source: Source;
  readonly rule: string;
  readonly severity: Severity;
  readonly message: Message;
  readonly definition: TestDefinition | undefined;
  readonly fix: Problem['fix'];
  /** Set if the finding came from running a test. The finding itself may be in a helper function. */
  readonly observed?: Observed | undefined;
}

/** The test that was running when a finding was made. */
export interface Observed {
  readonly title: string;
  readonly script: string;
  /** The command as it ran. `stack` has its location, followed by those of the calls that led to it. */
  readonly call?: string | undefined;
  readonly stack?: readonly (Location & { readonly function: string | null })[] | undefined;
}

/** Returns the offset that a finding points at. */
export function pointOf({ start, end, message }: FileFinding): number {
  return message.atEnd ? Math.max(start, end - 1) : start;
}

/**
 * Titles are cut to this length. Each finding repeats its test's title, so the output could otherwise grow
 * quadratically.
 */
const MAX_TITLE_BYTES = 1000;

/** Returns the title of a finding's test, as text for display. */
export function testTitleOf({ source, definition, observed }: FileFinding): string | undefined {
  return observed || !definition ? observed?.title : shortTitleOf(source, definition);
}

const shortTitleOf = keyedFact((source: Source, definition: TestDefinition): string => {
  const title = titleOf(source.text, definition);
  let end = MAX_TITLE_BYTES;
  while (end > 0 && isContinuationByte(title.charCodeAt(end))) end--;
  return readable(title.slice(0, end)) + (end < title.length ? '...' : '');
});

export function locationOf(finding: FileFinding): Location {
  return linesOf(finding.source).locate(pointOf(finding));
}
