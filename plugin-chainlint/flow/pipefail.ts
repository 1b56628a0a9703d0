import type { ParsedFile } from '../definitions/file.js';
import type { Code } from '../rules/rule.js';
import { nameOf, textOf } from '../syntax/queries.js';

const known = new WeakMap<ParsedFile, boolean>();
const SEES_STATUS = ['pipefail', 'PIPESTATUS', 'pipestatus'];

/** Whether a failure on the left of a pipe counts after all: by `pipefail`, or because the body asks for it. */
export function pipesKeepStatus({ tree, scope }: Code): boolean {
  return SEES_STATUS.some((word) => tree.text.includes(word)) || scope.members.some(({ file }) => setsPipefail(file));
}

function setsPipefail(file: ParsedFile): boolean {
  const { text, calls } = file.tree;
  let sets = known.get(file);
  if (sets === undefined) {
    sets =
      text.includes('pipefail') &&
      calls.some((call) => nameOf(text, call) === 'set' && /-\w*o\s+pipefail/.test(textOf(text, call)));
    known.set(file, sets);
  }
  return sets;
}
