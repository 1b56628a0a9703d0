import { ACTUAL, EXPECTED, unreadWrites, type Write } from '../../analysis/files/unread.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const unread = (name: string): Message => ({
  text: `'${name}' is never read`,
  advice: 'only the exit status is checked; compare the output too, or send it to /dev/null',
});

/** Such a title says that the exit status is the point. */
const ONLY_RUNS = /crash|segfault|segv|\b(?:not|n't) (?:die|fail|hang)/i;

export const unreadOutput: Rule = {
  name: 'unread-output',
  level: 'off',
  strictLevel: 'warn',
  summary: 'A file of actual output is written, and nothing reads it.',
  checkBody(code) {
    const writes = unreadWrites(code, ACTUAL).filter((write) => !checksOtherwise(code.tree.text, write));
    // One missing comparison leaves two files unread, and gets one finding.
    if (writes.length === 0 || unreadWrites(code, EXPECTED).length > 0) return;
    if (ONLY_RUNS.test(code.definition?.title.text ?? '')) return;
    for (const { redirect, name } of writes)
      code.report({ start: redirect.start, end: redirect.end, message: unread(name) });
  },
};

/** Whether the point of the command is its status, or its other output. */
function checksOtherwise(text: string, { command: call }: Write): boolean {
  return (
    /^(?:test_must_fail|test_might_fail|test_expect_code|[ef]?grep|diff|cmp)$/.test(nameOf(text, call)) ||
    call.redirects.filter((each) => /^[12]?>(?!&|\s*\/dev\/null)/.test(textOf(text, each))).length > 1
  );
}
