/** What is wrong with the way a script ended. */
import type { Exit } from './shell.js';

export function describeExit({ status, signal }: Exit, trapped?: string): string {
  return (trapped ?? signal) ? `was killed by ${trapped ?? signal}` : `exited with status ${status}`;
}

export interface Ending {
  readonly exit: Exit;
  /** The signal that the harness caught. */
  readonly signal: string | undefined;
  readonly done: { readonly skipAll: string; readonly failures: number } | undefined;
  readonly tests: number;
  readonly failed: boolean;
}

/** For a script that used the harness's test functions, and was between tests when it ended. */
export function endingFault({ exit, signal, done, tests, failed }: Ending): string | undefined {
  const how = describeExit(exit, signal);
  if (!done) return `it ${how} and never reached test_done`;
  if (failed) return undefined;
  if (exit.status !== 0) return `it ${how} after test_done`;
  if (done.failures > 0) return `its library counted ${done.failures} failed test(s) that it ran by itself`;
  if (tests === 0 && done.skipAll === '') return 'it ran no test; set skip_all to the reason if that is meant';
  return undefined;
}

/** A `test_done` that is not the harness's shows that it ran by printing the right plan. */
export function ownPlan(output: string | undefined, tests: number): Ending['done'] {
  const plan = new RegExp(`^1\\.\\.${tests}(?: *# *SKIP *(.*))?$`, 'im').exec(output ?? '');
  return plan ? { skipAll: plan[1] ?? '', failures: 0 } : undefined;
}
