/** Follows a run of a script with the proposed updates, and declines those that do not work. */
import type { Declined } from '../language/expectations.js';
import type { Location } from '../plugin.js';
import { isFailure, type Result } from '../report/events.js';
import type { Job } from '../script/job.js';
import type { ChangedFile } from '../text/patch.js';
import { realPathOf } from '../text/paths.js';
import type { Compared, ComparisonListener } from './comparisons.js';
import type { FirstRun } from './first-run.js';
import { changedFiles, declined, type Traced, type Update, type Updates } from './updates.js';

export const breaksTest = (at: Location | undefined): Declined =>
  declined('the edit would break a test that passed', at);

/** An expectation may have a variable whose value is new in each run, such as the hash of a commit. */
function differsOnlyInExpansions({ expected, newText }: Update, actual = ''): boolean {
  return actual !== expected && newText.every((text) => actual.includes(text));
}

export class Verification implements ComparisonListener {
  /** The updates for this script's own comparisons. */
  private readonly own: readonly Update[];
  private readonly files: ReadonlyMap<string, ChangedFile>;
  private readonly traced: ReadonlyMap<string, Traced>;
  /** Whether each comparison that ran passed. */
  private readonly passed = new Map<string, boolean>();
  /** The keys of the updated comparisons whose output is not that of the first run. */
  private readonly unstable = new Set<string>();

  /** `applied` are the updates that this run sees. */
  constructor(
    job: Job,
    private readonly first: FirstRun,
    private readonly applied: readonly Update[],
  ) {
    this.files = changedFiles(applied.filter(({ kept }) => kept));
    this.own = applied.filter((update) => update.job === job);
    this.traced = new Map([...first.passed, ...this.own].map((each) => [each.key, each]));
  }

  compared({ key, passed, files }: Compared): 'pass' | 'fail' | undefined {
    const traced = this.traced.get(key);
    const actual = traced && files?.[traced.actualIndex].content;
    // The shell cannot be given a copy of a kept file, so the comparison with its new content is made here.
    const renewed = files?.map(({ path }, index) => {
      const kept = traced?.kept && index !== traced.actualIndex ? traced.kept : realPathOf(path);
      return this.files.get(kept)?.after;
    });
    const [left, right] = files?.map(({ content }, index) => renewed?.[index] ?? content) ?? [];
    const isEqual = renewed?.some((content) => content !== undefined) ? left === right : undefined;
    this.passed.set(key, isEqual ?? passed);
    const update = this.own.find((each) => each.key === key);
    // A helper may remove the files once they are equal.
    if (passed && !files && !update?.kept) return undefined;
    if (update && actual !== update.actual && !((isEqual ?? passed) && differsOnlyInExpansions(update, actual)))
      this.unstable.add(key);
    return isEqual === undefined ? undefined : isEqual ? 'pass' : 'fail';
  }

  /** Declines the updates whose comparison did not pass, or that made another comparison fail. Returns if there were any. */
  declineFailures(updates: Updates): boolean {
    const { size } = updates.wanted;
    for (const update of this.own) {
      const passed = this.passed.get(update.key);
      if (this.unstable.has(update.key)) updates.decline(update, declined('the output differs between runs'));
      else if (passed === undefined) updates.decline(update, declined('a command before the comparison failed'));
      else if (!passed) updates.decline(update, declined('the comparison still fails after the edit', update.sourceAt));
    }
    for (const { key, sources, at } of this.first.passed)
      for (const update of this.passed.get(key) === false ? this.applied : [])
        if (update.edits.some(({ command }) => sources.includes(command))) updates.decline(update, breaksTest(at));
    return updates.wanted.size < size;
  }

  /** Returns the failures of this run that the first run did not have. */
  newFailures(before: readonly Result[], after: readonly Result[]): Result[] {
    return after.filter(({ number, verdict, broken }) => {
      const earlier = before[number - 1];
      if (!isFailure(verdict)) return false;
      if (!earlier || (broken && !earlier.broken)) return true;
      return !isFailure(earlier.verdict) && !this.first.carriedOn.has(number);
    });
  }
}
