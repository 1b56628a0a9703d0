import { plural } from '../text/plural.js';
import { where } from '../text/visible.js';
import type { UpdateSummary } from './events.js';

/** Returns the summary of `--update`: a line for each expectation, and then the counts. */
export function updateLines({ written, updated, declined }: UpdateSummary): string[] {
  const done = written ? 'updated' : 'to update';
  return [
    ...updated.map((at) => `${where(at)}: ${done}`),
    ...declined.map(({ at, reason }) => `${where(at)}: declined: ${reason}`),
    `${plural(updated.length, 'expectation')} ${done}, ${declined.length} declined`,
  ];
}
