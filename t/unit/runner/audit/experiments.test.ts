// Which experiments are made, and what is concluded from them.
import t from 'tap';
import { experimentsOn, newAudit } from '../../../../runner/audit/experiments.js';

const call = (callPath, ...args) => ({ callPath, words: ['prog', '', ...args].join('\x1f') });
const trial = (outcome, more) => ({
  outcome,
  calls: [],
  crashed: undefined,
  evaluated: [],
  mentions: [],
  ms: 10,
  ...more,
});

/** Answers each experiment with the next of `trials`. */
function audit(trials, functions = []) {
  const record = newAudit();
  const intercepted = { functions, instrumentEval: () => undefined, stack: (callPath) => [{ helper: callPath }] };
  const experiments = experimentsOn(intercepted, false, record);
  const asked = [];
  for (let next = experiments.next(); !next.done; next = experiments.next(trials[asked.length - 1]))
    asked.push(next.value);
  return { ...record, asked };
}

t.test('identical calls are numbered, without counting other calls', async (t) => {
  const calls = [call('.1', 'a'), call('.2', 'a'), call('.1', 'a')];
  const { asked, noticed } = audit([
    trial('passed', { calls }),
    ...calls.map((crashed) => trial('failed', { crashed })),
  ]);
  t.same(
    asked.map(({ target }) => target && `${target.callPath} ${target.turn}`),
    [undefined, '.1 1', '.2 1', '.1 2'],
  );
  t.equal(noticed, 3);
});

t.test('a call whose arguments change is found again by its call path', async (t) => {
  const control = trial('passed', { calls: [call('.1', 'tmp.a')] });
  const { asked, lost } = audit([control, trial('passed'), trial('passed', { crashed: call('.1', 'tmp.b') })]);
  t.same(asked[2].target, { callPath: '.1', turn: 1 });
  t.same(lost, [{ call: 'prog tmp.b', stack: [{ helper: '.1' }] }]);
});

t.test('a failure with no crash is not a crash that was noticed', async (t) => {
  const { noticed, undecided } = audit([trial('passed', { calls: [call('.1')] }), trial('failed')]);
  t.same([noticed, undecided.length], [0, 1]);
});

t.test('a crash is not lost if the helpers that the shell really has notice it', async (t) => {
  const crashed = call('.1.2');
  const trials = [trial('passed', { calls: [crashed] }), trial('passed', { crashed }), trial('failed', { crashed })];
  const { asked, lost, undecided } = audit(trials, [{ name: 'helper' }]);
  t.match(asked[2], { plain: true, target: { callPath: '.1', orBelow: true } });
  t.same([lost, undecided], [[], ['a second experiment did not confirm the first']]);
  t.same(audit(trials.with(2, trial('passed')), [{ name: 'helper' }]).lost, [], 'or make no such call');
});
