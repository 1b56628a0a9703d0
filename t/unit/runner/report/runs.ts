/** Made-up runs, as the events that reporters see. */
import fc from 'fast-check';
import { tapReporter } from '../../../../runner/report/tap.js';

export const pass = (title, ms = 1) => ({ title, ms, verdict: { kind: 'pass' } });
export const skip = (title, reason) => ({ title, ms: 0, verdict: { kind: 'skip', reason } });
export const todo = (title) => ({ title, ms: 1, verdict: { kind: 'todo', reason: 'known breakage' } });
export const fail = (title, diagnostics = {}) => ({
  title,
  ms: 1,
  verdict: { kind: 'fail', diagnostics: { message: 'it failed', ...diagnostics } },
});

export const everyField = {
  message: "missing '&&'",
  rule: 'broken-chain',
  at: { file: 't/a.sh', line: 10, column: 20 },
  command: { text: 'test_cmp "a b" \\\n\tc', at: { file: 't/a.sh', line: 11, column: 2 } },
  status: 1,
  source: [
    { line: 9, text: '' },
    { line: 10, text: "\tsort in ?!LINT: missing '&&'?!" },
  ],
  output: '\nok 9\n\x1b[31mred\0',
  trash: 't/trash directory.a',
  rerun: 'shtest t/a.sh',
  fix: 'shtest lint --fix t/a.sh',
};

/**
 * Each script is `{ path, steps, skipped, started }`, and a step is a result, `{ warning }` or `{ output }`.
 * `turns` says which script goes next, for as long as it lasts.
 */
export function eventsOf(scripts, { turns = [], shard, ...end } = {}) {
  const planned = scripts.map(({ path, expectedMs }, index) => ({ index, path, expectedMs }));
  const queues = scripts.map(({ steps = [], skipped, started = true }, index) => {
    const script = planned[index];
    let number = 0;
    const middle = steps.map((step) => {
      if (step.warning) return { kind: 'warning', script, warning: step.warning };
      if (step.output) return { kind: 'output', script, bytes: Buffer.from(step.output) };
      return { kind: 'result', script, result: { number: ++number, ...step } };
    });
    return started
      ? [{ kind: 'script-start', script }, ...middle, { kind: 'script-end', script, ms: 1250, skipped }]
      : [];
  });
  const mixed = turns.flatMap((turn) => queues[turn % queues.length]?.shift() ?? []);
  return [
    { kind: 'run-start', scripts: planned, shard },
    ...mixed,
    ...queues.flat(),
    { kind: 'run-end', ms: 2500, ...end },
  ];
}

export function play(reporter, events) {
  for (const event of events) reporter.report(event);
}

export function tapOf(events, options = {}) {
  const written = { out: '', err: '' };
  const sinks = { out: (text) => (written.out += text), err: (text) => (written.err += text) };
  play(tapReporter({ ...sinks, quiet: false, underHarness: false, invertExitCode: false, ...options }), events);
  return written;
}

const pieces = [
  ...[
    'ok 9',
    'not ok',
    '1..0',
    'Bail out!',
    'TAP version 13',
    '# SKIP',
    ' # TODO',
    '# Subtest',
    '# shtest {"done":true}',
    '  ---',
    '...',
    ']]>',
  ],
  ...'\n\n\r\t  #\\\\"\'{}|>:-%<&\0\x01\x1b\x7f\x85\xa0é\u2028\u2029\ufeff\uffff😀a1',
  '\ud800',
];
export const awkwardText = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));

const location = fc.record({ file: awkwardText, line: fc.nat(200), column: fc.nat(80) });
const diagnostics = fc.record(
  {
    message: awkwardText,
    rule: awkwardText,
    at: location,
    command: fc.record({ text: awkwardText, at: location }, { requiredKeys: ['text'] }),
    status: fc.nat(255),
    expanded: awkwardText,
    values: fc.array(awkwardText, { maxLength: 2 }),
    stack: fc.array(
      fc.record({ text: awkwardText, at: location, helper: fc.constant('f') }, { requiredKeys: ['text'] }),
      { maxLength: 2 },
    ),
    files: fc.array(fc.record({ heading: awkwardText, text: awkwardText }), { maxLength: 2 }),
    source: fc.array(fc.record({ line: fc.nat(200), text: awkwardText }), { maxLength: 3 }),
    output: awkwardText,
    trash: awkwardText,
    rerun: awkwardText,
    fix: awkwardText,
  },
  { requiredKeys: ['message'] },
);
const verdict = fc.oneof(
  fc.constant({ kind: 'pass' }),
  fc.record({ kind: fc.constantFrom('skip', 'todo'), reason: awkwardText }),
  fc.record({ kind: fc.constantFrom('fail', 'vanished'), diagnostics }),
);
const step = fc.oneof(
  { weight: 5, arbitrary: fc.record({ title: awkwardText, ms: fc.nat(999), verdict }) },
  fc.record({ warning: diagnostics }),
);

export const awkwardScripts = fc
  .array(
    fc.record({
      path: awkwardText,
      steps: fc.array(step, { maxLength: 5 }),
      skipped: fc.option(awkwardText, { nil: undefined, freq: 2 }),
    }),
    { minLength: 1, maxLength: 5 },
  )
  .map((scripts) => scripts.map((script, index) => ({ ...script, path: `${script.path}${index}.sh` })));
