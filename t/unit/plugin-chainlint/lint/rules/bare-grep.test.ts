import { execa } from 'execa';
import t from 'tap';
import { optionSpecs } from '../../../../../plugin-chainlint/analysis/commands/options.js';
import { commandInfo } from '../../../../../plugin-chainlint/analysis/commands/table.js';
import { checkBodies, inspect, wholeScriptOf } from '../../cases.js';

checkBodies(
  t,
  'bare-grep',
  {
    'reports an assertion on a file': 'grep⚑ x f && ! grep⚑ -e x -e y f && grep⚑ x <f >/dev/null',
    'reports it inside compound commands': '(a && if b; then grep⚑ x f; fi) && for x; do grep⚑ $x f || return 1; done',
    'ignores a filter': 'grep x f >g && grep x f | a && v=$(grep x f) && { grep x f; } >g && (grep x f) | a',
    'ignores a condition':
      'if grep x f; then a; fi && { grep x f || a; } && { grep x f && a || b; } && while a; do grep x f && break; done',
    'ignores a grep whose status is read': 'grep x f\ntest $? = 1',
    'ignores a grep whose failure is explained': 'grep x f || { cat f; false; }',
    'ignores a grep that has no file to show': 'a | grep x && grep -A 3 x && grep -rl x dir',
    'reports other programs that search a file': 'egrep⚑ x f && fgrep⚑ x f',
    'ignores a program that may be searching a directory': 'rg x src && rg x',
    'ignores git grep, test_grep and grep as an argument': 'git grep x f && echo grep x f && test_grep x f',
  },
  { strict: true },
);

const fixed = (body) => String(inspect(wholeScriptOf(body), { strict: true }).fixAll() ?? `\n${body}`).split('\n')[1];

for (const body of [
  'grep --include=*.c x f',
  'grep -ea f',
  'grep -ea <f',
  'grep --ignore-c x f',
  'grep -L x f',
  '! grep -m0 x f',
  'grep --regexp= f',
  'grep x - f',
  '! grep x </dev/null',
  'grep x <-f',
  'egrep x f',
  'rg x f',
])
  t.equal(fixed(body), body, `does not rewrite ${body}`);

t.test('the built-in test_grep accepts every option that the fix passes to it', async (t) => {
  const calls = [...optionSpecs(commandInfo('grep')).values()]
    .map(({ name, values }) => fixed(`grep ${name}${values === 1 ? ' 1' : ''} -e x 1`))
    .filter((call) => call.startsWith('test_grep'));
  const script = `. "$0"; shtest_nl='\n'; shtest_bug () { echo "$1"; }; shtest_read_integer () { false; }
    test_grep () { shtest_check_search "$@"; }\n${calls.join('\n')}`;
  const library = new URL('../../../../../harness/lib/grep.sh', import.meta.url).pathname;
  const { stdout } = await execa('sh', ['-c', script, library], { cwd: t.testdir({ 1: 'x\n' }) });
  t.ok(calls.length > 50, 'most options are rewritten');
  t.equal(stdout, '', 'none is refused');
});
