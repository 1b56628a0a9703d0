/** What the options, and the script's own variables, ask for single tests. */
import type { OpenTest } from './open-test.js';
import { matchesAny, skipNames } from './select.js';
import type { TestsContext } from './tests.js';

export function skipReason(
  { path, settings }: TestsContext,
  { number, title }: OpenTest,
  skipList: string,
): string | undefined {
  if (
    skipList.length > 1 &&
    matchesAny(
      skipList,
      skipNames(path).map((name) => `${name}.${number}`),
    )
  )
    return 'GIT_SKIP_TESTS or SKIP_TESTS';
  return settings.selection?.(number, title) === false ? '--run' : undefined;
}

/** Whether the shell has to wait for the runner at each step of a test. */
export function mustWait({ settings, timed, output }: TestsContext): boolean {
  return timed || output.verbose || settings.immediate;
}

/** Whether an answer can stand for what follows: nothing singles out a test, and no failure awaits `test_done`. */
export function mayRunAhead(context: TestsContext, linting: boolean): boolean {
  const { settings, lint, ledger } = context;
  return (
    !ledger.failed &&
    !mustWait(context) &&
    !settings.selection &&
    settings.verboseOnly === undefined &&
    !(linting && lint.hasFlaws)
  );
}
