/** Runs one script with its comparisons watched, with or without updates. */
import { isFailure, type Result, type RunEvent } from '../report/events.js';
import { SCRIPT_CUT_SHORT } from '../script/ending.js';
import type { Job } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Engine } from '../suite/driver.js';
import { ComparisonHook, type ComparisonListener } from './comparisons.js';
import type { FirstRun } from './first-run.js';
import { changedFiles, type Update } from './updates.js';
import { Verification } from './verification.js';

/** One run of a script. Its events are held back until it is known which run to report. */
export interface Attempt {
  readonly events: readonly RunEvent[];
  readonly results: readonly Result[];
  readonly outcome: ScriptOutcome;
}

interface FirstRunOf {
  readonly job: Job;
  readonly first: FirstRun;
}

/** Runs a script as it would be with the updates. */
export async function runWith(
  { job, first }: FirstRunOf,
  applied: readonly Update[],
  engine: Engine,
): Promise<{ verification: Verification; attempt: Attempt }> {
  const verification = new Verification(job, first, applied);
  const code = [...changedFiles(applied.filter(({ kept }) => !kept))];
  const overlay = new Map(code.map(([file, { after }]) => [file, Buffer.from(after, 'latin1')]));
  const attempt = await runOnce({ ...job, overlay: code.length > 0 ? overlay : undefined }, verification, engine);
  return { verification, attempt };
}

/** Finds, by bisection, the update that causes a failure which the script does not have without any. */
export async function findCause(
  state: FirstRunOf,
  applied: readonly Update[],
  failure: Result,
  engine: Engine,
): Promise<Update | undefined> {
  let [passing, failing] = [0, applied.length];
  while (failing - passing > 1 && !engine.pool.stopped) {
    const count = (passing + failing) >> 1;
    const { attempt } = await runWith(state, applied.slice(0, count), engine);
    if (hasFailure(attempt, failure)) failing = count;
    else passing = count;
  }
  return applied[failing - 1];
}

export function hasFailure({ results }: Attempt, { number, broken }: Result): boolean {
  const result = results[number - 1];
  return result !== undefined && isFailure(result.verdict) && (result.broken === true || !broken);
}

export async function runOnce(
  job: Job,
  listener: ComparisonListener,
  { pool, run }: Engine,
  onEvent?: (event: RunEvent) => void,
): Promise<Attempt> {
  const events: RunEvent[] = [];
  const results: Result[] = [];
  const emit = (event: RunEvent): void => {
    if (event.kind === 'result') results.push(event.result);
    if (event.kind === 'result' || event.kind === 'warning' || event.kind === 'script-end') events.push(event);
    onEvent?.(event);
  };
  const watched: Job = { ...job, beforeTest: (context) => new ComparisonHook(job, context, listener) };
  return { events, results, outcome: await pool.run(watched, { ...run, emit }) };
}

/** Returns the report for a script whose only results come from a run with edits that were never written. */
export function cutShort({ script }: Job, why = 'stopped'): Attempt {
  const verdict = { kind: 'fail', diagnostics: { message: `${script.path}: not updated: ${why}` } } as const;
  const counts = { selected: 0, unselected: 0, unmatched: [], ms: 0 };
  return {
    events: [
      { kind: 'result', script, result: { number: 1, title: SCRIPT_CUT_SHORT, verdict, ms: 0, broken: true } },
      { kind: 'script-end', script, ms: 0 },
    ],
    results: [],
    outcome: { failed: true, broken: true, complete: false, trash: undefined, ...counts },
  };
}
