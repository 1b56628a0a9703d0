/** Recognises failures that have the same cause, so that the terminal shows the details only once. */
import type { Diagnostics } from '../events.js';
import { readDiffs } from './diffs.js';

/** Matches a word of at least four letters. A change without one, such as 1 to 2, often occurs in unrelated tests. */
const DISTINCTIVE = /\p{L}{4}/u;

/**
 * Returns a key that is equal for failures with the same cause: either their diffs change the same words,
 * or the same command failed with the same values and output. Returns undefined if there is too little to compare.
 */
export function causeKey(diagnostics: Diagnostics): string | undefined {
  const { message, rule, command, stack, status, expanded, values, files, output = '' } = diagnostics;
  const failed = stack?.[0] ?? command;
  if (rule !== undefined) return undefined;
  const changes = readDiffs(output)
    .filter(({ kind }) => kind === 'removed' || kind === 'added')
    .map(({ text, changed }) => (changed ? text.charAt(0) + text.slice(changed.start, changed.end) : text));
  if (changes.some((change) => DISTINCTIVE.test(change))) return JSON.stringify([message, ...new Set(changes)]);
  // Without output, only the location distinguishes one `test -f file` from another.
  if (!failed || (!output && !failed.at)) return undefined;
  return JSON.stringify([message, failed.text, output || failed.at, status, expanded, values, files]);
}
