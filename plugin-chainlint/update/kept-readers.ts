/**
 * Finds the commands that read an expected file which is kept with the suite. While an edit is verified, only
 * comparisons see the file's new content, so any other reader is a reason to decline.
 */
import type { Declined } from '../../runner/language/expectations.js';
import { asBytes, readable } from '../../runner/text/bytes.js';
import { locate } from '../analysis/files/locate.js';
import { literalMentions } from '../analysis/files/mentions.js';
import { baseName, EXPECTED } from '../analysis/files/names.js';
import { codeAt } from '../script/code.js';
import { isPartOfLibrary } from '../script/library.js';
import { valueOf } from '../script/words.js';
import {
  copyOf,
  effectOn,
  type ExpectedFile,
  onlyChecksOrDerives,
  tracedFile,
  useAsInput,
  usedAsInput,
} from './effects.js';
import { helperSteps, type History, isComparison, locationOf, type Step, stepsAfter, stepsBefore } from './steps.js';

/** Returns an objection if the script may use a kept file for anything but a comparison. */
export function otherUseOfKeptFile(
  history: History,
  comparison: Step | undefined,
  expected: ExpectedFile,
): Declined | undefined {
  const { scope } = history;
  const { name } = expected;
  for (const { file } of scope.members.filter(({ file }) => !isPartOfLibrary(scope, file)))
    for (const { at, path } of literalMentions(file, name)) {
      // A name without a directory is that of a file in the trash directory.
      const { kind, command } = (path !== name && locate(file, at).access) || {};
      if (command?.kind !== 'call' || command.words.length === 0 || (kind !== 'read' && kind !== 'unknown')) continue;
      const step = { code: codeAt(file, at).code, command, caller: undefined };
      const isForHelper = helperSteps(scope, step) !== undefined && EXPECTED.pattern.test(name);
      const objection = isComparison(history, step) || isForHelper ? undefined : objectionToReader(history, step, name);
      if (objection) return objection;
    }
  // The file may also be named by the same variables as in the comparison.
  return comparison && useAsInput(history, stepsBefore(history, comparison), tracedFile(comparison, expected));
}

/** Returns an objection if anything but a comparison reads the copy that a step makes of a kept file. */
export function otherUseOfCopy(history: History, step: Step): Declined | undefined {
  const copy = copyOf(step);
  const path = copy && valueOf(step.code.tree.text, copy.named);
  if (!path) return undefined;
  for (const later of stepsAfter(history, step)) {
    const effect = effectOn(history, later, { path });
    if (effect?.kind === 'write' || effect?.kind === 'copy') break;
    const objection = effect?.kind === 'read' ? objectionToReader(history, later, baseName(path)) : undefined;
    if (objection) return objection;
  }
  return undefined;
}

function objectionToReader(history: History, step: Step, name: string): Declined | undefined {
  if (!onlyChecksOrDerives(step, name)) return usedAsInput(step, name);
  if (copyOf(step)) return otherUseOfCopy(history, step);
  const reason = `another command reads the kept file as '${readable(asBytes(name))}', so the edit cannot be verified`;
  return { kind: 'declined', reason, at: locationOf(step) };
}
