/** The interface through which a client, such as `--update`, decides how often each script runs and what is reported. */
import type { Job, Run } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Pool } from './pool.js';

export interface Driver {
  /** Runs the jobs, and returns the outcomes that were reported. */
  run(jobs: readonly Job[], engine: Engine): Promise<Map<Job, ScriptOutcome>>;
}

export interface Engine {
  readonly pool: Pool;
  readonly run: Run;
  /** Calls `runOne` for each job, as many at a time as the run allows. */
  runEach(jobs: readonly Job[], runOne: (job: Job) => Promise<ScriptOutcome>): Promise<unknown>;
  /** Adds a job's final outcome to the saved results. */
  finished(job: Job, outcome: ScriptOutcome): void;
}
