/** Counts skipped tests by the prerequisite that they lack. */
import type { NeverSet } from '../language.js';
import type { Missing, Verdict } from './events.js';

/** Matches the reason for a skip, as shtest, Git and sharness all write it. */
const REASON = /^missing (\S+)(?: of \S+)?(?: \(.*\))?$/s;

export class MissingTally {
  private readonly byName = new Map<string, Missing>();

  /**
   * Counts a test if it was skipped. `neverSet` says whether the test's script can never set a prerequisite; the
   * summary says so only if that is true for every test that needs it.
   */
  add(verdict: Verdict, neverSet?: (name: string) => NeverSet | undefined): void {
    if (verdict.kind !== 'skip') return;
    for (const name of new Set(REASON.exec(verdict.reason)?.[1]?.split(',').filter(Boolean))) {
      const before = this.byName.get(name);
      const now = before && !before.neverSet ? undefined : neverSet?.(name);
      // Make the report independent of which script ends first.
      const nearest = [before?.neverSet?.nearest, now?.nearest].sort()[0];
      this.byName.set(name, { name, tests: (before?.tests ?? 0) + 1, neverSet: now && { nearest } });
    }
  }

  /** Returns the prerequisites: first those that are never set, then those that most tests need. */
  summary(): Missing[] {
    return [...this.byName.values()].sort(
      (a, b) => Number(!a.neverSet) - Number(!b.neverSet) || b.tests - a.tests || (a.name < b.name ? -1 : 1),
    );
  }
}

export function describeMissing({ name, tests, neverSet }: Missing): string {
  const count = `${tests} ${tests === 1 ? 'test needs' : 'tests need'} ${name}`;
  if (!neverSet) return count;
  return `${count}, which no file of the suite sets${neverSet.nearest ? `; did you mean ${neverSet.nearest}?` : ''}`;
}
