/** Finds and reports the problems of a script as a whole, after its shell has exited. */
import type { Stop } from './job.js';
import { redefinesDone } from './library/startup-mode.js';
import type { OwnTap } from './output/own-tap.js';
import type { ShellErrors } from './output/shell-errors.js';
import { describeLeftovers } from './process/family.js';
import type { Exit } from './process/shell.js';
import type { Script } from './script.js';
import type { Tests } from './verdicts/tests.js';

const SCRIPT_BROKE = 'the script broke';
export const SCRIPT_CUT_SHORT = 'the script was cut short';

/** Returns whether a result with this title stands for a failure of the whole script, and not for a test. */
export function isScriptFailure(title: string): boolean {
  return title === SCRIPT_BROKE || title === SCRIPT_CUT_SHORT;
}

export interface AfterExit {
  readonly exit: Exit;
  readonly stopped: Stop | undefined;
  /** The reason why the script's library could not be set up. */
  readonly refused: string | undefined;
  readonly tests: Tests;
  readonly ownTap: OwnTap;
  readonly errors: ShellErrors;
  /** The command lines of the processes that the script left running. */
  readonly leftovers: readonly string[];
  /** Whether the worker can be reused for another script. */
  readonly clean: boolean;
}

export interface Ending {
  /**
   * Whether the script was allowed to finish. If it was told to stop, the tests that it did not reach are not errors.
   */
  readonly complete: boolean;
  /** The reason, if the script skipped all its tests. */
  readonly skipped?: string | undefined;
}

interface Summary extends Pick<Ending, 'skipped'> {
  readonly faults: readonly string[];
  /** How the script ended, if that was before `test_done` but is not a fault. */
  readonly earlyExit?: string;
}

/** Reports the failures and warnings that do not belong to any test that ran. */
export async function reportEnding(script: Script, afterExit: AfterExit): Promise<Ending> {
  const { path, results, lint, library, output, run } = script;
  const { tests, stopped, errors, leftovers } = afterExit;
  const { open, halted, linting, mistakes } = tests.state;
  const complete = !stopped && !halted;
  const ownTap = !open && printedOwnTap(script, tests);
  const summary = open
    ? endedInTest(script, afterExit)
    : ownTap
      ? await fromOwnTap(script, afterExit)
      : fromHarness(script, afterExit);
  // A script that was stopped is not blamed for a missing plan or `test_done`.
  const faults = !stopped || open ? summary.faults : stopped.fails ? [stopped.why] : [];

  const unreported = linting && complete ? lint.unreported() : [];
  const missing = [...errors.missingFunctions].filter(
    (name) => !unreported.some(({ diagnostics }) => diagnostics.message.includes(name)),
  );
  // If a script prints its own TAP, errors inside its tests cannot be distinguished from errors outside them.
  const complaints =
    ownTap || stopped ? [] : [...errors.lines].map((line) => `outside its tests, the shell says: ${line}`);
  const causes = [...complaints, ...faults].join('; ');
  for (const fault of [...missing.map((name) => `it calls ${name}, which is not defined`), ...mistakes, causes].filter(
    Boolean,
  ))
    results.fail(complete ? SCRIPT_BROKE : SCRIPT_CUT_SHORT, {
      message: `${path}: ${fault}`,
      output: output.script.text(),
    });
  for (const { title, diagnostics } of unreported) results.fail(title, diagnostics);

  for (const warning of linting ? lint.warnings() : []) results.warn(warning);
  const ranAllTests = complete && !ownTap && !summary.skipped && !summary.earlyExit && !causes;
  for (const { severity, ...diagnostics } of linting && ranAllTests ? lint.checkLoops(errors.fromPrograms) : []) {
    if (severity === 'warn') results.warn(diagnostics);
    else results.fail(`lint: ${diagnostics.rule}`, diagnostics);
  }
  if (summary.earlyExit && complete)
    results.warn({ message: `${path} ${summary.earlyExit} before test_done, perhaps because it needs a skipped test` });
  if (leftovers.length > 0 && complete) results.warn({ message: describeLeftovers(leftovers) });
  if (ownTap && run.settings.selection && !library.options.some((option) => option.startsWith('--run=')))
    results.warn({ message: `${path} prints its own TAP and cannot obey --run, so all its tests ran` });
  if (ownTap && lint.locations)
    results.warn({ message: `${path} prints its own TAP and cannot select a test by its line, so all its tests ran` });
  if (ownTap && results.failed && script.job.prompt?.used === false)
    results.warn({ message: `${path} prints its own TAP, so --pause could not stop at its failure` });
  return { complete, skipped: summary.skipped };
}

function describeExit({ status, signal }: Exit, trapped?: string): string {
  return (trapped ?? signal) ? `was killed by ${trapped ?? signal}` : `exited with status ${status}`;
}

function endedInTest({ output }: Script, { exit, stopped, tests }: AfterExit): Summary {
  const { open, signal, bailed } = tests.state;
  const why = `the script ${describeExit(exit, signal)} inside this test`;
  tests.receive(
    { kind: 'cut', why, over: true },
    { output: [output.test.text(), output.script.text()].join('') || undefined },
  );
  return {
    faults:
      (open?.fault || open?.reported) && !stopped && !bailed
        ? ['its shell exited during the previous test, so no later test ran']
        : [],
  };
}

function printedOwnTap(
  { library: { mode }, results }: Script,
  { state: { done, unfinished, bailed } }: Tests,
): boolean {
  if (!mode || mode === 'passthrough') return true;
  // Before its first test, a script may hand over to another program with `exec` or an old library's `test_external`.
  if (results.count > 0) return false;
  return done ? done.ownTap && !done.skipAll : !unfinished && !bailed;
}

function fromHarness(script: Script, { exit, tests: { state }, ownTap }: AfterExit): Summary {
  const { results, output, lint } = script;
  ownTap.showAsText();
  // If the script replaced `test_done`, a correct plan in its output shows that the function ran.
  const plan = new RegExp(`^1\\.\\.${results.count}(?: *# *SKIP *(.*))?$`, 'im');
  const own = !state.done && redefinesDone(script) && plan.exec(output.script.text() ?? '');
  const done = state.done ?? (own ? { skipAll: own[1] ?? '', failures: 0 } : undefined);
  const summary = (fault?: string): Summary => ({ faults: fault ? [fault] : [], skipped: done?.skipAll || undefined });
  const how = describeExit(exit, state.signal);
  if (state.halted || (state.bailed && !done)) return summary();
  const gaveUp = !state.signal && !exit.signal && exit.status !== 0;
  if (!done && gaveUp && lint.locations?.hasSkipped) return { faults: [], earlyExit: how };
  if (!done) return summary(`it ${how} and never reached test_done`);
  if (results.failed) return summary();
  if (exit.status !== 0) return summary(`it ${how} after test_done`);
  if (done.failures > 0)
    return summary(`its library counted ${done.failures} failed test(s) that it ran without shtest`);
  return summary(
    results.count === 0 && !done.skipAll ? 'it ran no test; set skip_all to the reason if that is intended' : '',
  );
}

async function fromOwnTap({ results, switches }: Script, { exit, ownTap }: AfterExit): Promise<Summary> {
  const reader = await ownTap.readAsTap();
  const problems = reader.end();
  // With -i, a library exits at the first failure and prints no plan.
  if (results.failed && switches.immediate) return { faults: [] };
  const exitExplained = exit.status === 0 || (results.failed && problems.length === 0);
  return { faults: exitExplained ? problems : [`it ${describeExit(exit)}`, ...problems], skipped: reader.skipped };
}
