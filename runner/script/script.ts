import type { Job, Run, Switches } from './job.js';
import type { Library } from './library/library.js';
import type { Inspected } from './library/startup-mode.js';
import type { Results } from './output/results.js';
import type { ScriptOutput } from './output/script-output.js';
import type { ScriptLint } from './verdicts/lint.js';
import type { Trash } from './trash/trash.js';

/** An inspected script, with the state that one run of it collects. */
export interface Script extends Inspected {
  readonly job: Job;
  readonly run: Run;
  readonly switches: Switches;
  readonly results: Results;
  readonly lint: ScriptLint;
  readonly library: Library;
  readonly output: ScriptOutput;
  readonly trash: Trash;
}
