import type { ParsedFile } from '../definitions/file.js';
import type { Code } from '../rules/rule.js';
import { nameOf, textOf } from '../syntax/queries.js';

const known = new WeakMap<ParsedFile, boolean>();

/** Whether a failure on the left of a pipe counts after all: by `pipefail`, or because the body asks for it. */
export function pipesKeepStatus({ tree, scope }: Code): boolean {
  return /pipefail|PIPESTATUS|pipestatus/.test(tree.text) || scope.members.some(({ file }) => setsPipefail(file));
}

function setsPipefail(file: ParsedFile): boolean {
  const { text, calls } = file.tree;
  const sets = known.get(file) ?? (text.includes('pipefail') && calls.some((call) => nameOf(text, call) === 'set' && /-\w*o\s+pipefail/.test(textOf(text, call))));
  known.set(file, sets);
  return sets;
}
