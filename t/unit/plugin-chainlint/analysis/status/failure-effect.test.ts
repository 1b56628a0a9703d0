import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { expectedStatus, failureOf } from '../../../../../plugin-chainlint/analysis/status/failure-effect.js';
import { parse } from '../../../../../plugin-chainlint/syntax/parse.js';
import { nameOf } from '../../../../../plugin-chainlint/syntax/queries.js';
import { quoted } from '../../shells.js';

/** Returns the arguments that ask about the call of `x` in a body. */
function callOfX(body) {
  const tree = parse(body);
  return [{ tree, scope: { members: [], facts: undefined } }, tree.calls.find((call) => nameOf(body, call) === 'x')];
}

// The body, whether the test must, may or cannot fail, the first obstacle, and the expected status.
for (const [body, ...wanted] of [
  ['a && x && b', 'must', undefined, 'success'],
  ['(a && { x; }) && b', 'must', undefined, 'success'],
  ['x || { echo why; false; }', 'must', undefined, 'success'],
  ['for i; do x || return 1; done; b', 'must', undefined, 'success'],
  ['a | x', 'must', undefined, 'success'],
  ['v=$(x)', 'must', undefined, undefined],
  ['x && false', 'must', undefined, 'either'],
  ['for i; do x; done', 'may', 'loop', 'success'],
  ['x || test_done', 'may', 'uncertain', 'success'],
  ['case a in a) x ;& b) c ;; esac', 'may', 'uncertain', 'success'],
  ['set -o pipefail && x | a', 'may', 'uncertain', undefined],
  ['x; a', 'no', 'missing-and', 'success'],
  ['x; test $? = 1', 'no', 'status-read', 'either'],
  ['x && a || b', 'no', 'or', 'either'],
  ['x || false || true', 'no', 'or', 'either'],
  ['(x || exit 1) || true', 'no', 'or', 'either'],
  ['x || return 1 &', 'no', 'background', undefined],
  ['! x', 'no', 'negation', 'failure'],
  ['! { ! x; }', 'no', 'negation', 'success'],
  ['! { a && x; }', 'no', 'negation', 'either'],
  ['if x; then a; fi', 'no', 'condition', 'either'],
  ['{ x || return 1; } | a', 'no', 'pipe', undefined],
  ['echo $(x || { echo why; false; })', 'no', 'substitution', undefined],
  ['v=$(x) w=$(a)', 'no', 'substitution', undefined],
  ['f () { x; } && ! f', 'must', undefined, undefined],
]) {
  const { must, may, obstacle } = failureOf(...callOfX(body));
  t.same([must ? 'must' : may ? 'may' : 'no', obstacle?.kind, expectedStatus(...callOfX(body))], wanted, body);
}

t.same(
  ['x', 'x || false', 'x || return 1', 'x || exit 1', '{ x || false; } || die why'].map(
    (body) => failureOf(...callOfX(body)).followedBy,
  ),
  ['none', 'failure', 'failure', 'exit', 'exit'],
  'the record says what runs after the failure',
);

t.same(
  ['x && a || b', 'a && x || b'].map((body) => failureOf(...callOfX(body)).obstacle.skipped),
  [true, false],
  'an obstacle says whether the failure came from an earlier command of its chain',
);

t.test('whenever the record says "must", a real shell fails the body', async (t) => {
  const shapes = [
    ...[
      '{ @; }',
      '( @ )',
      '! { @; }',
      '{ @; } | cat',
      'true | { @; }',
      'v=$( @ )',
      'echo $( @ )',
      'true && @',
      '@; true',
    ],
    ...['@ && true', '@ || true', '@ || false', '@ || return 1', '@ || return 0', '@ || { echo why; exit 1; }'],
    ...['if true; then @; fi', 'if @; then true; fi', 'for i in 1 2; do @; done', 'case a in (a) @ ;; esac'],
  ];
  const bodies = fc
    .sample(fc.array(fc.constantFrom(...shapes), { minLength: 1, maxLength: 4 }), { seed: 5, numRuns: 600 })
    .map((layers) => layers.reduce((inner, shape) => shape.replace('@', () => inner), 'x'))
    .filter((body) => failureOf(...callOfX(body)).must);
  const script = bodies.map((body) => `(run ${quoted(body)}) >/dev/null && echo ${quoted(body)}`).join('\n');
  const { stdout, stderr } = await execa('sh', { input: `x () { return 1; }\nrun () { eval "$1"; }\n${script}\ntrue` });
  t.ok(bodies.length > 100, 'many bodies must fail');
  t.same([stdout, stderr], ['', ''], 'none of them passes');
});
