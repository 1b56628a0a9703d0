/** Finds loops of tests that ran zero times because of an error. */
import type { ErrorMessage } from '../../../runner/language/errors.js';
import { commandInfo } from '../../analysis/commands/table.js';
import type { ReachedCall } from '../../analysis/errors/reached-calls.js';
import { sourcesOf } from '../../analysis/errors/sources.js';
import { type TestLoop, testLoopsIn } from '../../analysis/errors/test-loops.js';
import type { TestDefinition } from '../../script/find.js';
import { isPartOfLibrary } from '../../script/library.js';
import type { Scope } from '../../script/scope.js';
import { emptyTestLoop } from '../rules/run-time.js';
import { commandOf, type RunProblem } from './problem.js';

/** How programs start an error message if they leave out their own name. */
const ERROR_LABEL = /^(?:fatal|usage|\w*error)$/i;

/**
 * Returns a problem for each such loop. `errors` were printed outside the tests, and `matched` are the definitions that
 * made at least one test.
 */
export function emptyLoops(
  scope: Scope,
  errors: readonly ErrorMessage[],
  matched: ReadonlySet<TestDefinition>,
): RunProblem[] {
  const files = scope.members.map(({ file }) => file).filter((file) => !isPartOfLibrary(scope, file));
  if (files.every(({ definitions }) => definitions.every((each) => matched.has(each)))) return [];
  const empty = files
    .flatMap((file) => testLoopsIn(file, scope))
    .filter(({ definitions }) => !definitions.some((each) => matched.has(each)));
  return empty.flatMap((loop) => {
    for (const error of errors) {
      const supplier = supplierThatPrinted(error, loop);
      const at = supplier && loop.code.locate(loop.loop.start);
      if (!at) continue;
      const message = `this loop of tests ran zero times after an error: ${error.text}`;
      return { rule: emptyTestLoop, message, locations: [at], command: commandOf(supplier) };
    }
    return [];
  });
}

function supplierThatPrinted(error: ErrorMessage, { suppliers, isAlwaysReached }: TestLoop): ReachedCall | undefined {
  const unguarded = suppliers.filter(({ showsErrors, isHandled }) => showsErrors && !isHandled);
  if (!isAlwaysReached || !ERROR_LABEL.test(error.program ?? '')) return sourcesOf(error, unguarded)[0]?.reached;
  return unguarded.find(({ isHelper, invocation: { name, info } }) => !isHelper && (info.runs ?? !commandInfo(name)));
}
