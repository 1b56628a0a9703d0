/** Counts the suppressions that match no finding, for the summaries of both a test run and `shtest lint`. */
import { plural } from './plural.js';

export class UnusedSuppressions {
  private readonly counts = new Map<string, number>();

  /** Adds one script's counts by entry. An entry for a sourced file is unused only if no script uses it. */
  add(counts: ReadonlyMap<string, number>): void {
    for (const [entry, count] of counts) this.counts.set(entry, Math.min(count, this.counts.get(entry) ?? count));
  }

  /** Returns a phrase such as "2 suppressions no longer match any finding", or undefined if all are in use. */
  describe(): string | undefined {
    const total = [...this.counts.values()].reduce((sum, count) => sum + count, 0);
    if (total === 0) return undefined;
    return `${plural(total, 'suppression')} no longer ${total === 1 ? 'matches' : 'match'} any finding`;
  }
}
