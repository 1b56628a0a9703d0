/** Formats what an audit prints on standard error: the lines of `--verbose`, and the summary. */
import { plural } from '../text/plural.js';
import { oneLine } from '../text/visible.js';
import type { AuditedTest, TestResult } from './messages.js';
import type { ScriptAudit } from './results.js';

const MAX_LISTED = 5;
const REPEATED = '; it passed on a copy before that, so it may fail only when it is run twice';
const VERDICTS = {
  pass: 'passes',
  skip: 'skipped',
  todo: 'a known breakage',
  vanished: 'a known breakage that has vanished',
  fail: 'fails',
};

const sum = (tests: readonly AuditedTest[], count: (test: AuditedTest) => number): number =>
  tests.reduce((total, test) => total + count(test), 0);

function nameOf(path: string, { number, title }: Pick<TestResult, 'number' | 'title'>): string {
  return oneLine(`${path}: test ${number} '${title}'`);
}

export function crashesOf(tests: readonly AuditedTest[]): string {
  const [noticed, lost] = [sum(tests, (test) => test.noticed), sum(tests, (test) => test.lost.length)];
  return `${noticed} ${noticed === 1 ? 'crash' : 'crashes'} noticed, ${lost} lost`;
}

/** Returns the line that `--verbose` prints for a test. */
export function testLine(path: string, result: TestResult, test: AuditedTest | undefined): string {
  if (!test) return `${nameOf(path, result)}: ${VERDICTS[result.verdict]}`;
  const said = test.notAudited
    ? `not audited${test.programs.size > 0 ? `, though it calls ${[...test.programs].join(' and ')}` : ''}: ${test.notAudited}`
    : `${plural(test.calls, 'call')}, ${[crashesOf([test]), ...new Set(test.undecided)].join('; ')}`;
  return `${nameOf(path, test)}: ${said}`;
}

export function summaryOf(scripts: readonly ScriptAudit[]): string[] {
  const all = scripts.flatMap(({ tests }) => tests);
  const audited = all.filter(({ notAudited, noticed, lost }) => !notAudited && noticed + lost.length > 0);
  const byReason = new Map<string, Set<string>>();
  const failures: string[] = [];
  for (const { job, tests, failures: failed } of scripts) {
    for (const test of tests)
      for (const reason of test.notAudited ? [test.notAudited] : test.undecided)
        byReason.set(reason, (byReason.get(reason) ?? new Set<string>()).add(nameOf(job.script.path, test)));
    for (const result of failed)
      failures.push(
        `${nameOf(job.script.path, result)} fails with no crash: ${oneLine(result.failure ?? '')}${result.passedOnCopy ? REPEATED : ''}`,
      );
  }
  const reasons = [...byReason].flatMap(([reason, names]) => [
    `Not audited, since ${oneLine(reason)}:`,
    ...[...names].slice(0, MAX_LISTED).map((name) => `  ${name}`),
    ...(names.size > MAX_LISTED ? [`  and ${names.size - MAX_LISTED} more`] : []),
  ]);
  const calls = sum(audited, ({ noticed, lost }) => noticed + lost.length);
  const partly = audited.filter((test) => test.undecided.length > 0);
  const undecided = sum(partly, (test) => test.undecided.length);
  const left = plural(
    all.filter((test) => test.notAudited ?? test.undecided.length > 0).length - partly.length,
    'test',
  );
  return [
    ...reasons,
    ...failures,
    `Audited ${plural(audited.length, 'test')} and ${plural(calls, 'call')}: ${crashesOf(audited)}; ` +
      `${left}${undecided > 0 ? ` and ${plural(undecided, 'call')}` : ''} not audited.`,
  ];
}
