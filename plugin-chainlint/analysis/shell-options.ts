import type { ParsedFile } from '../script/file.js';
import type { Code } from '../lint/rules/rule.js';
import { textOf } from '../syntax/queries.js';

const known = new WeakMap<ParsedFile, boolean>();
const SEES_STATUS = /pipefail|PIPESTATUS|pipestatus/;

/** Whether a failure on the left of a pipe counts after all: by `pipefail`, or because the body asks for it. */
export function pipesKeepStatus({ tree, scope }: Code): boolean {
  return SEES_STATUS.test(tree.text) || scope.members.some(({ file }) => setsPipefail(file));
}

function setsPipefail(file: ParsedFile): boolean {
  const sets =
    known.get(file) ??
    file.callsByName.get('set')?.some((call) => /-\w*o\s+pipefail/.test(textOf(file.tree.text, call))) ??
    false;
  known.set(file, sets);
  return sets;
}
