import fc from 'fast-check';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { tapReporter } from '../../../../runner/report/tap.js';
import { awkwardScripts, eventsOf, everyField, fail, pass, play, skip, tapOf, todo } from './runs.js';

const lines = (...all) => ['TAP version 13', ...all, ''].join('\n');
const lone = (steps, options, skipped) => tapOf(eventsOf([{ path: 't/a.sh', steps, skipped }]), options);
const plain = { quiet: false, underHarness: false, invertExitCode: false };
const failed = ['  ---', '  message: "it failed"', '  ...'];

t.test('a # keeps the usual spelling unless meson would misread the verdict', async (t) => {
  t.equal(
    lone([pass('bug #12'), fail('bug #13'), todo('bug #14'), skip('bug #15', 'see #16')]).out,
    lines(
      'ok 1 - bug \\#12',
      'not ok 2 - bug \\#13',
      ...failed,
      'not ok 3 - bug \\＃14 # TODO known breakage',
      'ok 4 - bug \\＃15 # SKIP see \\#16',
      '1..4',
    ),
  );
});

t.test('a single script has bare titles, and a failure has every field', async (t) => {
  t.equal(
    lone([pass('a # SKIP \\'), fail('two\r\n\tlines', everyField), skip('', 'missing TTY'), todo('long names')]).out,
    lines(
      'ok 1 - a \\＃ SKIP \\\\',
      'not ok 2 - two lines',
      '  ---',
      `  message: "missing '&&'"`,
      '  rule: broken-chain',
      '  at: "t/a.sh:10:20"',
      '  command: "test_cmp \\"a b\\" \\\\\\n\\tc"',
      '  command_at: "t/a.sh:11:2"',
      '  status: 1',
      '  source: |',
      '    9  |',
      "    10 | \tsort in ?!LINT: missing '&&'?!",
      '  output: |',
      '    >',
      '    > ok 9',
      '    > \\x1b[31mred\\x00',
      '  trash: "t/trash directory.a"',
      '  rerun: "shtest t/a.sh"',
      '  fix: "shtest lint --fix t/a.sh"',
      '  ...',
      'ok 3 # SKIP missing TTY',
      'not ok 4 - long names # TODO known breakage',
      '1..4',
    ),
  );
});

t.test('skipping all is the plan of a single script, and otherwise a comment', async (t) => {
  t.equal(lone([], {}, 'no perl').out, lines('1..0 # SKIP no perl'));
  t.equal(lone([pass('a')], {}, 'no perl').out, lines('ok 1 - a', '# skipped the rest: no perl', '1..1'));
  const both = eventsOf([
    { path: 'a', skipped: 'x' },
    { path: 'b', skipped: 'y' },
  ]);
  t.equal(tapOf(both).out, lines('# skipped: a: x', '# skipped: b: y', '1..0 # SKIP no test ran'));
});

t.test('a script that never started leaves no gap', async (t) => {
  const scripts = [
    { path: 'a', started: false },
    { path: 'b', steps: [pass('x')] },
    { path: 'c', started: false },
    { path: 'd', steps: [fail('y')] },
  ];
  t.equal(
    tapOf(eventsOf(scripts, { turns: [3, 3, 3], stopped: '--bail' })).out,
    lines('ok 1 - b: x', 'not ok 2 - d: y', ...failed, '# stopped: --bail', '1..2'),
  );
});

t.test('quiet drops passing tests but not their numbers', async (t) => {
  t.equal(lone([pass('a'), fail('b'), pass('c')], { quiet: true }).out, lines('not ok 2 - b', ...failed, '1..3'));
});

t.test('--invert-exit-code makes a failure a TODO', async (t) => {
  t.match(lone([fail('b')], { invertExitCode: true }).out, /^not ok 1 - b # TODO induced breakage/m);
});

t.test('under a harness, and only there, a failure is repeated on standard error', async (t) => {
  const steps = [pass('a'), fail('b', { output: 'one\ntwo\n' })];
  t.equal(
    lone(steps, { underHarness: true }).err,
    '# failed: t/a.sh: test 2 - b\n#   message: it failed\n#   output:\n#     > one\n#     > two\n',
  );
  t.equal(lone(steps).err, '');
});

t.test('what a script prints follows the results before it', async (t) => {
  let both = '';
  const sink = (text) => (both += text);
  play(
    tapReporter({ ...plain, out: sink, err: sink }),
    eventsOf([{ path: 'a', steps: [pass('x'), { output: 'said\n' }, pass('y')] }]),
  );
  t.equal(both, lines('ok 1 - x', 'said', 'ok 2 - y', '1..2'));
});

t.test('the first script streams, and a write that fails late is thrown from the next report', async (t) => {
  const written = [];
  const out = (text) => {
    if (written.push(text) > 1) throw new Error('disk full');
  };
  const reporter = tapReporter({ ...plain, out, err: () => {} });
  const [start, scriptStart, first, second, end] = eventsOf([
    { path: 'a', steps: [pass('x'), pass('y')] },
    { path: 'b' },
  ]);
  play(reporter, [start, scriptStart, first]);
  await sleep(150);
  t.same(written, [lines('ok 1 - a: x')]);
  reporter.report(second);
  await sleep(150);
  t.throws(() => reporter.report(end), { message: 'disk full' });
});

t.test('the order of events changes nothing', async (t) => {
  const long = { path: 'long', steps: Array.from({ length: 900 }, (_, index) => pass(`é ${index}`)) };
  t.equal(
    tapOf(eventsOf([{ path: 'a' }, long], { turns: Array(902).fill(1) })).out,
    tapOf(eventsOf([{ path: 'a' }, long])).out,
  );
  const same = (scripts, turns) => tapOf(eventsOf(scripts, { turns })).out === tapOf(eventsOf(scripts)).out;
  fc.assert(fc.property(awkwardScripts, fc.array(fc.nat(4), { maxLength: 40, size: 'max' }), same), {
    seed: 1,
    numRuns: 100,
  });
});
