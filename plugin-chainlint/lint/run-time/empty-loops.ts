/** Finds loops of tests that ran zero times because of an error. */
import type { ErrorMessage } from '../../../runner/language/errors.js';
import { locatedCode, type ReachedCall, reachedCalls } from '../../analysis/errors/reached-calls.js';
import { namesFileLiterally, runsUnknownProgram, sourcesOf } from '../../analysis/errors/sources.js';
import { type TestLoop, testLoopsIn } from '../../analysis/errors/test-loops.js';
import { codeOfFile } from '../../script/code.js';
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
  if (empty.length === 0) return [];
  const outsideTests = files.flatMap((file) =>
    reachedCalls(locatedCode(codeOfFile(file), scope), [file.tree.root], []),
  );
  return empty.flatMap((loop) => {
    const others = outsideTests.filter(
      ({ code, call, showsErrors }) =>
        showsErrors && code.locate(call.start) && !loop.suppliers.some((each) => each.call === call),
    );
    for (const error of errors) {
      const supplier = supplierThatPrinted(error, loop, others);
      const at = supplier && loop.code.locate(loop.loop.start);
      if (!at) continue;
      const message = `this loop of tests ran zero times after an error: ${error.text}`;
      return { rule: emptyTestLoop, message, locations: [at], command: commandOf(supplier) };
    }
    return [];
  });
}

/** Returns undefined if one of `others`, the rest of the code outside the tests, is more likely to have printed it. */
function supplierThatPrinted(
  error: ErrorMessage,
  { suppliers, isAlwaysReached }: TestLoop,
  others: readonly ReachedCall[],
): ReachedCall | undefined {
  const isLabelled = isAlwaysReached && ERROR_LABEL.test(error.program ?? '');
  const sourcesIn = (calls: readonly ReachedCall[]): ReachedCall[] =>
    isLabelled ? calls.filter(runsUnknownProgram) : sourcesOf(error, calls).map(({ reached }) => reached);
  const unguarded = suppliers.filter(({ showsErrors, isHandled }) => showsErrors && !isHandled);
  const sources = sourcesIn(unguarded);
  // A program of the suite may report a missing file under any name.
  const candidates = [...sources, ...(isAlwaysReached ? unguarded.filter(runsUnknownProgram) : [])];
  const naming = candidates.find((each) => namesFileLiterally(each, error));
  const [supplier] = sources;
  if (naming || !supplier) return naming;
  return sourcesIn(others).some((other) => other.isHandled || namesFileLiterally(other, error)) ? undefined : supplier;
}
