/** Once a script's shell has exited: what is wrong with the script as a whole. */
import { describeExit, endingFault, ownPlan } from './ending.js';
import type { Stop } from './job.js';
import { redefinesDone } from './opening.js';
import type { OwnTap } from './own-tap.js';
import type { SessionContext } from './session.js';
import type { Exit } from './shell.js';
import type { Tests } from './tests.js';

export interface Aftermath extends SessionContext {
  readonly exit: Exit;
  readonly stopped: Stop | undefined;
  readonly tests: Tests;
  readonly ownTap: OwnTap;
}

export interface Summary {
  readonly faults: readonly string[];
  /** The reason, if it skipped all its tests. */
  readonly skipped?: string | undefined;
}

export async function sumUp(aftermath: Aftermath): Promise<Summary> {
  const { tests, stopped } = aftermath;
  if (tests.open) return { faults: [...tests.mistakes, ...endedInTest(aftermath)] };
  const { faults, skipped } = printedOwnTap(aftermath) ? await fromOwnTap(aftermath) : fromHarness(aftermath);
  // What is lacking from a script that was stopped is no fault of its own.
  const stop = stopped?.fails ? [stopped.why] : [];
  return { faults: [...tests.mistakes, ...(stopped ? stop : faults)], skipped };
}

function endedInTest({ exit, stopped, tests, output }: Aftermath): string[] {
  const blamedAlready = tests.open?.facts.fault !== undefined;
  tests.blame(`the script ${describeExit(exit, tests.signal)} inside this test`);
  tests.close({ output: [output.test.text(), output.script.text()].join('') || undefined });
  return blamedAlready && !stopped && !tests.bailed
    ? ['its shell ended in the test before this; no later test ran']
    : [];
}

function printedOwnTap({ library: { way }, ledger, tests }: Aftermath): boolean {
  if (!way || way === 'passthrough') return true;
  // Before its first test a script may hand over to another program, by an old library's test_external or by exec.
  if (ledger.count > 0) return false;
  return tests.done ? tests.done.ownTap && !tests.done.skipAll : !tests.unfinished && !tests.bailed;
}

function fromHarness({ exit, tests, ownTap, ledger, library, content, lint, output }: Aftermath): Summary {
  ownTap.showAsText();
  const hasOwnDone = (): boolean => library.kept.includes('test_done') || redefinesDone(content, lint.sourced);
  const done = tests.done ?? (hasOwnDone() ? ownPlan(output.script.text(), ledger.count) : undefined);
  const explained = tests.halted || (tests.bailed && !done);
  const fault = explained
    ? undefined
    : endingFault({ exit, signal: tests.signal, done, tests: ledger.count, failed: ledger.failed });
  return { faults: fault ? [fault] : [], skipped: done?.skipAll || undefined };
}

async function fromOwnTap({ exit, ownTap, ledger, run }: Aftermath): Promise<Summary> {
  const reader = await ownTap.readAsTap();
  const problems = reader.end();
  // -i ends a library's script at the failure, with no plan.
  if (ledger.failed && run.settings.immediate) return { faults: [] };
  const exitExplained = exit.status === 0 || (ledger.failed && problems.length === 0);
  const all = exitExplained ? problems : [`it ${describeExit(exit)}`, ...problems];
  return { faults: all.length > 0 ? [all.join('; ')] : [], skipped: reader.skipped };
}
