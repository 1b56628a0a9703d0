/** Collects the comparisons that were not updated, and builds the summary of `--update`. */
import type { Declined } from '../language/expectations.js';
import type { Location } from '../plugin.js';
import type { Result, UpdateSummary } from '../report/events.js';
import { redactorFor } from '../report/redaction/redactor.js';
import type { Job } from '../script/job.js';
import { realPathOf } from '../text/paths.js';
import { where } from '../text/visible.js';
import { editsByFile, type Update } from './updates.js';

/** A comparison, and the number of its test. */
export interface ComparisonPlace {
  readonly job: Job;
  readonly test: number;
  readonly at: Location;
}

export class Refusals {
  private all: (ComparisonPlace & { readonly why: Declined })[] = [];

  add({ job, test, at }: ComparisonPlace, why: Declined): void {
    this.all.push({ job, test, at, why });
  }

  /** Forgets the tests that pass after all, as when their expectation is derived from one that was updated. */
  forgetPassed(job: Job, results: readonly Result[]): void {
    this.all = this.all.filter((each) => each.job !== job || results[each.test - 1]?.verdict.kind !== 'pass');
  }

  summary(updates: readonly Update[], written: boolean): UpdateSummary {
    const now = written ? movedBy(updates) : (at: Location): Location => at;
    const declined = this.all.map(({ job, at, why }) => ({
      at: now(at),
      reason: redactorFor(job.script.path).text(why.at ? `${why.reason} (${where(now(why.at))})` : why.reason),
    }));
    const updated = updates.map(({ sourceAt }) => ({ at: now(sourceAt) }));
    return { written, updated: inOrder(updated).map(({ at }) => at), declined: inOrder(declined) };
  }
}

/** Sorts entries by their location, and removes repetitions. */
function inOrder<Entry extends { readonly at: Location }>(entries: readonly Entry[]): Entry[] {
  const distinct = new Map(entries.map((entry) => [JSON.stringify(entry), entry]));
  return [...distinct.values()].sort(({ at: a }, { at: b }) => a.file.localeCompare(b.file) || a.line - b.line);
}

/** Returns a function that gives a location the line number that it has after the updates. */
function movedBy(updates: readonly Update[]): (at: Location) => Location {
  const newlines = (text: string): number => text.split('\n').length - 1;
  const shifts = new Map(
    [...editsByFile(updates.filter(({ kept }) => !kept))].map(([file, edits]) => [
      file,
      edits.map(({ before, start, end, text }) => ({
        lastLine: newlines(before.slice(0, end - 1)) + 1,
        added: newlines(text) - newlines(before.slice(start, end)),
      })),
    ]),
  );
  return (at) => {
    const earlier = shifts.get(realPathOf(at.file))?.filter(({ lastLine }) => lastLine < at.line) ?? [];
    return { ...at, line: earlier.reduce((line, { added }) => line + added, at.line) };
  };
}
