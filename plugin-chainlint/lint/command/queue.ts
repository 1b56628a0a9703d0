import { Linter, type FindingSource, type Plan, type ScriptResult } from './linter.js';

/** What the threads share. `taken` is one counter: how many of the plan's scripts have been taken. */
export interface Queue {
  readonly plan: Plan;
  readonly taken: Int32Array;
}

export interface Done {
  readonly index: number;
  readonly result: ScriptResult;
}

/** Takes scripts in order until none is left. */
export function drain({ plan, taken }: Queue, deliver: (done: Done) => void, outside?: FindingSource): void {
  const linter = new Linter(plan, outside);
  for (;;) {
    const index = Atomics.add(taken, 0, 1);
    const script = plan.scripts[index];
    if (!script) return;
    deliver({ index, result: linter.lint(script) });
  }
}
