import { isFailure, type Result, type RunEvent } from '../report/events.js';
import { isScriptFailure } from '../script/ending.js';
import type { Job, Run } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Pool } from './pool.js';

interface Attempt {
  /** The attempt's events. They are held back until it is known which attempt to report. */
  readonly events: readonly RunEvent[];
  readonly results: readonly Result[];
  readonly outcome: ScriptOutcome;
}

/**
 * Runs a script, and reruns it up to `retries` times while it fails. Each retry starts from the first test, since tests
 * share state. Reports the passing attempt with the first attempt's failures as flaky, or else the first attempt.
 */
export async function runWithRetries(
  job: Job,
  retries: number,
  pool: Pool,
  run: Run,
  onExit: (() => void) | undefined,
): Promise<ScriptOutcome> {
  const { script } = job;
  const report = ({ events, outcome }: Attempt): ScriptOutcome => {
    events.forEach((event) => run.emit(event));
    return outcome;
  };
  run.emit({ kind: 'script-start', script });
  const first = await attempt(job, pool, run, onExit);
  let last = first;
  let retry = 0;
  while (retry < retries && first.outcome.failed && mayPassNextTime(last) && !pool.stopped) {
    last = await attemptAgain(job, `retry-${++retry}`, first, pool, run);
    if (!fixesEveryFailure(last, first)) continue;
    for (const { number, title, verdict } of first.results) {
      if (isFailure(verdict))
        run.emit({ kind: 'warning', script, warning: verdict.diagnostics, flaky: { number, title, retry } });
    }
    return report(last);
  }
  if (retry > 0 && !pool.stopped) {
    const message = `it did not pass in ${retry === 1 ? '1 retry' : `${retry} retries`}, so its first run is reported`;
    run.emit({ kind: 'warning', script, warning: { message } });
  }
  return report(first);
}

async function attempt(job: Job, pool: Pool, run: Run, onExit: (() => void) | undefined): Promise<Attempt> {
  const events: RunEvent[] = [];
  const results: Result[] = [];
  const emit = (event: RunEvent): void => {
    if (event.kind === 'output' || event.kind === 'inspected') run.emit(event);
    else if (event.kind !== 'script-start') events.push(event);
    if (event.kind === 'result') results.push(event.result);
  };
  // A script that will be retried keeps its job slot.
  const freeSlot = (): void => (results.some(({ verdict }) => isFailure(verdict)) ? undefined : onExit?.());
  return { events, results, outcome: await pool.run(job, { ...run, emit }, onExit && freeSlot) };
}

/**
 * Runs a retry in the same trash directory path as the first attempt. Under another name, an adopted library's trash
 * directory would be one level deeper, and `..` would lead elsewhere.
 */
async function attemptAgain(job: Job, suffix: string, first: Attempt, pool: Pool, run: Run): Promise<Attempt> {
  const putBack = first.outcome.trash?.setAside();
  try {
    const again = await attempt({ ...job, suffix, usualTrash: putBack !== undefined }, pool, run, undefined);
    if (putBack) await again.outcome.trash?.keepAs(suffix);
    return again;
  } finally {
    putBack?.();
  }
}

/** Returns false if the script was refused or has a lint error, which a retry cannot change. */
function mayPassNextTime({ results, outcome }: Attempt): boolean {
  return (
    outcome.refused === undefined &&
    !results.some(({ verdict }) => isFailure(verdict) && verdict.diagnostics.rule !== undefined)
  );
}

/** Returns whether a retry passed, and also ran every test that failed in the first attempt without skipping it. */
function fixesEveryFailure({ outcome, results }: Attempt, first: Attempt): boolean {
  if (outcome.failed || !outcome.complete || (outcome.skipped !== undefined && results.length === 0)) return false;
  // Numbers shift when a script defines tests under a condition, so tests are matched by title.
  const titled = (all: readonly Result[], title: string): Result[] => all.filter((each) => each.title === title);
  return first.results
    .filter(({ verdict, title }) => isFailure(verdict) && !isScriptFailure(title))
    .every((failure) => {
      const before = titled(first.results, failure.title);
      const now = titled(results, failure.title);
      const kind = now[before.indexOf(failure)]?.verdict.kind;
      return now.length >= before.length && kind !== 'skip' && (kind === 'pass' || failure.verdict.kind === 'vanished');
    });
}
