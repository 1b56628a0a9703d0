import t from 'tap';
import { initialState, step } from '../../../../runner/script/verdicts/machine.js';

const off = { verbose: false, debug: false, immediate: false, trace: false };
const test = (title, more = {}) => ({
  ...{ kind: 'test', expectation: 'success', title: Buffer.from(title), body: Buffer.from('a && b') },
  ...{ skipList: ' ', chainLint: '', lastJob: '', ...more },
});
const done = { kind: 'done', skipAll: '', failures: 0, ownTap: false, chainLint: '' };

/** Runs the inputs through the state machine, and returns each answer, each verdict and the last state. */
function follow(inputs, more = {}) {
  const given = {
    ...{ path: 't/t1-a.sh', settings: {}, switches: off, keepsDone: () => false },
    ...{ match: () => undefined, flawOf: () => undefined, prepare: () => ({ check: 'plain', marked: 'MARKED' }) },
    ...more,
  };
  let state = Object.freeze(initialState(given));
  const answers = [];
  const verdicts = [];
  for (const input of inputs) {
    const next = step(state, input, given);
    state = Object.freeze(next.state);
    Object.freeze(state.open);
    answers.push(next.answer?.join(' '));
    for (const { test, verdict } of next.events.filter(({ kind }) => kind === 'verdict'))
      verdicts.push([test.number, verdict.kind, verdict.reason ?? verdict.diagnostics?.message].join(' ').trim());
  }
  return { answers, verdicts, state };
}

t.test('a test is announced, runs, cleans up and gets its verdict', async (t) => {
  const { answers, verdicts } = follow([
    ...[test('a'), { kind: 'passed', number: 1 }],
    ...[test('b'), { kind: 'ran', number: 2, status: 3 }, { kind: 'cleaned', number: 2, status: 3 }],
    done,
  ]);
  t.same(verdicts, ['1 pass', '2 fail a command failed']);
  t.same(answers.slice(2), [
    'shtest_open 2 plain   MARKED',
    undefined,
    'shtest_closed 2 1 1 0 0',
    'shtest_end 1 2 1 1 0 0',
  ]);
});

t.test('a skipped test keeps its number, and a lint error still fails it', async (t) => {
  const { verdicts } = follow(
    [
      test('a'),
      test('b', { skipList: 't1.2 ' }),
      test('c'),
      { kind: 'lacking', needed: 'X', missing: 'X', why: '' },
      test('a'),
    ],
    {
      settings: { selection: (_, title) => title !== 'a' },
      flawOf: (_, number) => number === 4 && { message: 'flawed' },
    },
  );
  t.same(verdicts, ['1 skip --run', '2 skip GIT_SKIP_TESTS or SKIP_TESTS', '3 skip missing X', '4 fail flawed']);
});

t.test('an unfinished test fails when the next begins, and messages about other tests are ignored', async (t) => {
  const { verdicts, state } = follow([test('a'), test('b'), { kind: 'passed', number: 1 }]);
  t.match(verdicts, [/^1 fail the test never finished/]);
  t.equal(state.open.number, 2);
});

t.test('the first timeout or misuse is reported, whatever the body does later', async (t) => {
  const cut = (why) => ({ kind: 'cut', why });
  const { verdicts } = follow([test('a'), cut('timed out'), cut('later'), { kind: 'passed', number: 1 }]);
  t.same(verdicts, ['1 fail timed out']);
});

t.test('a mistake outside a test takes no number', async (t) => {
  const { state, verdicts } = follow([{ kind: 'bug', text: 'oops' }, test('a'), { kind: 'passed', number: 1 }]);
  t.same([state.mistakes, verdicts], [['oops'], ['1 pass']]);
});

t.test('-i skips the clean-up of a failure, and lets no test follow', async (t) => {
  const { answers } = follow(
    [test('a'), { kind: 'ran', number: 1, status: 1 }, { kind: 'cleaned', number: 1, status: 1 }, test('b')],
    { switches: { ...off, immediate: true } },
  );
  t.same(answers, ['shtest_open 1 plain t  MARKED', 'shtest_skip_clean_up', 'shtest_halt', 'shtest_halt']);
});

t.test('a script may turn the checks off, unless a command-line option sets them', async (t) => {
  const check = (settings) => follow([test('a', { chainLint: '0' })], { settings }).answers[0].split(' ')[2];
  t.same([check({}), check({ chainLint: true })], ['none', 'plain']);
});

t.test('test_done does not count once a test has followed it', async (t) => {
  t.equal(follow([done, test('a')]).state.done, undefined);
});

for (const [called, printed, expected] of [
  ['pass', 'ok 1 - a\n', '1 pass'],
  ['pass', 'not ok 1 - a\n', "1 fail the script's library failed this test"],
  ['fail', '', "1 fail the script's library failed this test"],
  ['fail', 'not ok 1 - a # TODO title\n', "1 fail the script's library failed this test"],
  ['', 'not ok 1 - a # TODO later\n', '1 todo known breakage'],
  ['', 'ok 1 # skip a (too slow)\n', '1 skip too slow'],
  ['skip', '', "1 skip by the script's library"],
  ['', '', "1 fail the script's library gave this test no verdict"],
]) {
  t.test(`a library that calls '${called}' and prints ${JSON.stringify(printed)}`, async (t) => {
    const verdict = { kind: 'verdict', verdict: called, title: 'a', details: '', cleanup: 0, printed };
    t.same(follow([test('a'), verdict]).verdicts, [expected]);
  });
}
