/** Distinguishes the commands that later tests may depend on from those that only observe or check something. */
import { ACTUAL, baseName, EXPECTED } from '../analysis/files/names.js';
import { savedOutputs } from '../analysis/files/redirects.js';
import { valueOf } from '../script/words.js';
import { isWithin, lastCommand, pipelineOf } from '../syntax/queries.js';
import type { Word } from '../syntax/tree.js';
import { helperSteps, type History, invocationOf, isComparison, type Step, withHelperSteps } from './steps.js';

const CHANGING_OPERANDS = ['write', 'copy', 'link', 'remove', 'convert'];

/** Returns whether any of the commands, or of the helpers that they call, changes what later tests find. */
export function hasSetUp(history: History, steps: readonly Step[]): boolean {
  const { scope } = history;
  return withHelperSteps(scope, steps, (step) => isComparison(history, step) || isObserved(step)).some(
    (step) => !isComparison(history, step) && !helperSteps(scope, step) && isSetUp(step),
  );
}

function isSetUp(step: Step): boolean {
  const { code, command } = step;
  const invocation = invocationOf(step);
  if (!invocation?.name) return false;
  const { info, name, wrappers, operands } = invocation;
  const isTestsOwn = (file: Word): boolean =>
    [EXPECTED, ACTUAL].some(({ pattern }) => pattern.test(baseName(valueOf(code.tree.text, file))));
  if (info.printsArguments || name === 'cat' || name === 'test_write_lines')
    return !savedOutputs(code.tree.text, command.redirects).every(({ target }) => isTestsOwn(target));
  if (isObserved(step) || wrappers.some(({ status }) => status === 'assertion')) return false;
  if (CHANGING_OPERANDS.includes(info.operands ?? '')) return !operands.slice(-1).every(isTestsOwn);
  if (info.changes?.includes('directory')) return !isWithin(pipelineOf(command).list, 'subshell');
  const isUnknown = Object.keys(info).length === 0;
  return isUnknown || info.otherFiles !== undefined;
}

/** Returns whether a command is run for its output, which goes to a file, a pipe or a substitution. */
function isObserved({ code, command }: Step): boolean {
  const pipeline = pipelineOf(command);
  return (
    savedOutputs(code.tree.text, command.redirects).length > 0 ||
    lastCommand(pipeline) !== command ||
    isWithin(pipeline.list, 'substitution')
  );
}
