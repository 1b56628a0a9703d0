import { EXPECTED, unreadWrites, unreadWritesBetweenTests, type Write } from '../../analysis/files/unread.js';
import type { Code, Message, Rule } from './rule.js';

const unread = (name: string): Message => ({
  text: `'${name}' is never read`,
  advice: 'nothing is compared with what is written here; add the comparison, or drop the line',
});

export const unreadExpectation: Rule = {
  name: 'unread-expectation',
  level: 'warn',
  summary: 'A file of expected output is written, and nothing reads it.',
  checkBody(code) {
    const writes = unreadWrites(code, EXPECTED);
    if (writes.length > 0) report(code, writes);
  },
  checkFile(code) {
    // It would add some 3% to every lint.
    if (code.settings.strict) report(code, unreadWritesBetweenTests(code, EXPECTED));
  },
};

function report(code: Code, writes: readonly Write[]): void {
  for (const { redirect, name } of writes)
    code.report({ start: redirect.start, end: redirect.end, message: unread(name) });
}
