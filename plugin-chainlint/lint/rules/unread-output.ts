import { commandInfo } from '../../analysis/commands/table.js';
import { ACTUAL, EXPECTED } from '../../analysis/files/names.js';
import { savedOutputs } from '../../analysis/files/redirects.js';
import { unreadWrites } from '../../analysis/files/unread.js';
import { onlyEmpties, type Write } from '../../analysis/files/writes.js';
import { nameOf } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const messageFor = (name: string): Message => ({
  text: `'${name}' is never read`,
  advice: 'only the exit status is checked; compare the output too, or send it to /dev/null',
});

/** Matches a title which says that only the exit status matters. */
const ONLY_RUNS = /crash|segfault|segv|\b(?:not|n't) (?:die|fail|hang)/i;

export const unreadOutput: Rule = {
  name: 'unread-output',
  level: 'off',
  strictLevel: 'warn',
  summary: 'A file of actual output is written, and nothing reads it.',
  checkBody(code) {
    const { text } = code.tree;
    const writes = unreadWrites(code, ACTUAL).filter(
      (write) => !onlyEmpties(text, write) && !checksSomethingElse(text, write),
    );
    // One missing comparison leaves two files unread, and gets one finding.
    if (writes.length === 0 || unreadWrites(code, EXPECTED).length > 0) return;
    if (ONLY_RUNS.test(code.definition?.title.text ?? '')) return;
    for (const { redirect, name } of writes)
      code.report({ start: redirect.start, end: redirect.end, message: messageFor(name) });
  },
};

/** Whether the command is run for its exit status, or for its other output. */
function checksSomethingElse(text: string, { command }: Write): boolean {
  const { operands, runs, origin } = commandInfo(nameOf(text, command)) ?? {};
  const judgesStatus = runs?.kind === 'command' && origin === 'library' && runs.status !== 'same';
  return (
    judgesStatus || operands === 'search' || operands === 'compare' || savedOutputs(text, command.redirects).length > 1
  );
}
