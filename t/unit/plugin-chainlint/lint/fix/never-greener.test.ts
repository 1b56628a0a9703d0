/** Generated bodies, whose commands succeed or fail by a table: if the fixed one passes, so does the original, by the same commands. */
import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { quoted, SHELLS } from '../../shells.js';
import { afterFix } from './fixed.js';

/** Each `@` becomes a call of `c`, the program under test, with a number of its own. `L` is a list, and `F` a new name. */
const SIMPLE = [
  '@',
  '@',
  '@',
  '@',
  '! @',
  '@ | cat',
  '@ | @',
  'echo $(@)',
  'test -n "$(@ | sort)"',
  'export v=$(@)',
  's=$?',
  'false',
  'true',
];
const COUNTED = [
  ...[
    '{ L }',
    '( L )',
    'v=$( L )',
    'if @; then L fi',
    'if @; then @; else L fi',
    'case x in (x) L ;; esac',
    '@ | { L }',
  ],
  ...[
    'for i in 1 2; do L done',
    'for i in 1 2; do ( L ) done',
    'for i in 1 2; do { L } || return 1; done',
    'F () { L } && F',
  ],
];
const DROPPED = [
  ...['! { L }', '! ( L )', 'if L then @; fi', 'echo "$( L )"', 'test -z "$( L )"', '{ L } | cat', 'v=$( L ) w=$(@)'],
  ...['for i in 1 2; do L done | cat', '! for i in 1 2; do L done', 'for i in 1 2; do { L } && break; done'],
  ...['F () { L } && ! F', 'F () { L } && F && echo $(F)', '{ { L } & }', '{ { L }; test $? != 0; }'],
];
const JUMPS = ['{ @ || return 1; }', '{ @ && return 0; }', '{ @ || return 0; }', '{ @ || { @; false; }; }'];
const SEPARATORS = [' && ', ' &&\n', ' &&\n', '; ', '\n', '\n', '\n', ' || ', ' &\n'];

const { list } = fc.letrec((tie) => ({
  list: fc.array(fc.tuple(tie('command'), fc.constantFrom(...SEPARATORS)), { minLength: 1, maxLength: 3 }),
  command: fc.oneof(
    { maxDepth: 3, depthSize: 'small' },
    { weight: 6, arbitrary: fc.tuple(fc.constantFrom(...SIMPLE, ...SIMPLE, ...JUMPS)) },
    { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...COUNTED), tie('list')) },
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom(...DROPPED), tie('list')) },
  ),
}));

function render(root) {
  let calls = 0;
  let functions = 0;
  const renderList = (pipelines) =>
    pipelines
      .map(([[shape, inner], after], index) => {
        const name = `f${functions++}`;
        const text = shape.replace(/@|F|L /g, (token) =>
          token === '@' ? `c ${calls++}` : token === 'F' ? name : renderList(inner),
        );
        return text + (index + 1 < pipelines.length ? after : '\n');
      })
      .join('');
  const text = renderList(root);
  // A table names the calls that fail: always, or as `N.I` in one iteration of a loop.
  const entries = Array.from({ length: calls }, (_, call) => [`${call}`, `${call}.1`]);
  const some = fc.sample(fc.subarray(entries.flat(), { maxLength: Math.min(3, 2 * calls) }), {
    seed: calls,
    numRuns: 3,
  });
  const singles = entries.flatMap(([always, once]) => (text.includes('for i') ? [always, once] : [always]));
  return { text, tables: ['', ...singles, ...some.map((table) => table.join(' '))] };
}

const SETTINGS = [
  {},
  { strict: true, programs: ['c'] },
  { strict: true, programs: ['c'], rules: { 'unchecked-loop': 'off', 'bypassed-chain': 'off' } },
  { rules: { 'broken-chain': 'off' } },
];
const cases = fc
  .sample(fc.noBias(list), { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 100) })
  .map(render)
  .map(({ text, tables }, index) => {
    const before = `test_expect_success t ${quoted(text)}\n`;
    return { before, after: afterFix(before, SETTINGS[index % SETTINGS.length]), tables };
  })
  .filter(({ before, after }) => before !== after);

// The `$( )` waits for every job that a body starts.
const LIBRARY = `
c () {
	echo "$1.$i" >&3
	case " $table " in *" $1 "* | *" $1.$i "*) return 1 ;; esac
	echo "$1"
}
evaluate () { eval "$1"; }
trace () { trace=$(exec 3>&1 >/dev/null </dev/null; evaluate "$1"); }
test_expect_success () { before=$after after=$2; }
compare () {
	for table
	do
		if trace "$after"
		then
			fixed=$trace
			trace "$before"
			echo $number:$table:$?:$fixed:$trace
		else
			echo $number:$table:red
		fi
	done
}
`;

t.setTimeout(300_000);
t.ok(cases.length > 30, 'many bodies are changed');

for (const [program, ...args] of SHELLS.slice(0, Number(process.env.SHELLS ?? 1))) {
  await t.test(program, async (t) => {
    t.setTimeout(300_000);
    const script = cases.map(
      ({ before, after, tables }, number) =>
        `${before}${after}number=${number}\ncompare ${tables.map(quoted).join(' ')}\n`,
    );
    const cwd = t.testdir({ script: LIBRARY + script.join('') });
    const { stdout, stderr } = await execa(program, [...args, './script'], { cwd });
    const runs = stdout.split('\n').map((line) => line.split(':'));
    const green = runs.filter(([, , status]) => status !== 'red');
    t.notMatch(stderr, /syntax/i, 'every body parses');
    t.equal(runs.length, cases.flatMap(({ tables }) => tables).length, 'and runs with every table');
    t.ok(green.length > runs.length / 5 && green.length < runs.length, 'some runs pass, and some fail');
    // The stages of a pipe run in any order.
    const sorted = (trace) => trace.split(' ').filter(Boolean).sort().join();
    const wrong = green.filter(([, , status, fixed, original]) => status !== '0' || sorted(fixed) !== sorted(original));
    t.same(
      wrong.slice(0, 2).map(([number, ...run]) => ({ before: cases[number].before, after: cases[number].after, run })),
      [],
      'a body that passes after the fix passed before it, by the same commands',
    );
  });
}
