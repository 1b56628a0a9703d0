// shtest judges most of its own tests, so these look at it from outside.
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { Parser } from 'tap-parser';

const SHTEST = join(import.meta.dirname, '../../dist/shtest.cjs');
const script = (lines) => `. ./test-lib.sh\ntest_expect_success first true\n${lines}\ntest_done\n`;
const scripts = {
  'passes.sh': script('test_expect_failure known false\ntest_expect_success NONE skipped false'),
  'fails.sh': script("test_expect_success fails 'echo && false'"),
  'flawed.sh': script("test_expect_success flawed '\n\tfalse\n\ttrue\n'"),
  'exits.sh': script('exit 0'),
  'pauses.sh': script("test_expect_success pauses 'test_pause && test -f typed'"),
};
const cwd = t.testdir(scripts);
const run = execa({ cwd, reject: false, stripFinalNewline: false });
const hasProve = !(await run('prove', ['--version'])).failed;
const pty = await import('node-pty').catch(() => undefined);

for (const name of ['passes.sh', 'fails.sh', 'flawed.sh', 'exits.sh']) {
  const passes = name === 'passes.sh';

  t.test(`${name}: a strict tap-parser agrees with the exit status`, async (t) => {
    const { stdout, exitCode } = await run('node', [SHTEST, name]);
    const { ok, failures } = Parser.parse(stdout, { strict: true }).find(([name]) => name === 'complete')[1];
    t.same([exitCode, ok, failures.map(({ id }) => id)], passes ? [0, true, []] : [1, false, [2]]);
  });

  t.test(`${name}: a strict prove agrees with the exit status`, { skip: !hasProve && 'needs prove' }, async (t) => {
    const strict = `node "$1" "$2" >"$2.tap"; status=$?; sed '1a\\\npragma +strict' "$2.tap"; exit $status`;
    const { stdout, exitCode } = await run('prove', ['--exec', `sh ${t.testdir({ strict })}/strict ${SHTEST}`, name]);
    t.equal(exitCode, passes ? 0 : 1);
    t.match(stdout, passes ? 'Result: PASS' : 'Failed test:  2');
    t.notMatch(stdout, 'Parse errors');
  });
}

t.test(
  'test_pause opens a shell in the trash directory at a terminal',
  { skip: !pty && 'needs node-pty' },
  async (t) => {
    const terminal = pty.spawn(process.execPath, [SHTEST, 'pauses.sh', '--reporter=tap'], { cwd });
    let screen = '';
    terminal.onData((text) => (screen += text));
    terminal.write('>typed; exit\r');
    const { exitCode } = await new Promise((done) => terminal.onExit(done));
    t.equal(exitCode, 0, screen);
  },
);
