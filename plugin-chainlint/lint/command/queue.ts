import { Linter, type FindingSource, type Plan, type ScriptResult } from './linter.js';

/** The work that the threads share. `taken` is one atomic counter of the scripts that a thread has started. */
export interface Queue {
  readonly plan: Plan;
  readonly taken: Int32Array;
}

export interface Done {
  readonly index: number;
  readonly result: ScriptResult;
}

/** Lints the next script that no thread has taken, until none is left. */
export function drain({ plan, taken }: Queue, deliver: (done: Done) => void, source?: FindingSource): void {
  const linter = new Linter(plan, source);
  for (;;) {
    const index = Atomics.add(taken, 0, 1);
    const script = plan.scripts[index];
    if (!script) return;
    deliver({ index, result: linter.lint(script) });
  }
}
