import { EXPECTED } from '../../analysis/files/names.js';
import { unreadWrites, unreadWritesBetweenTests } from '../../analysis/files/unread.js';
import type { Write } from '../../analysis/files/writes.js';
import type { Code, Message, Rule } from './rule.js';

const messageFor = (name: string): Message => ({
  text: `'${name}' is never read`,
  advice: 'nothing is compared with what is written here; add the comparison, or remove the line',
});

export const unreadExpectation: Rule = {
  name: 'unread-expectation',
  level: 'warn',
  summary: 'A file of expected output is written, and nothing reads it.',
  checkBody(code) {
    report(code, unreadWrites(code, EXPECTED));
  },
  checkFile(code) {
    // This is only for `--strict` because it makes lint about 3% slower.
    if (code.settings.strict) report(code, unreadWritesBetweenTests(code, EXPECTED));
  },
};

function report(code: Code, writes: readonly Write[]): void {
  writes.forEach(({ redirect: { start, end }, name }) => code.report({ start, end, message: messageFor(name) }));
}
