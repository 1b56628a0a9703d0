import t from 'tap';
import { env, project, script, SHTEST, transcript } from '../watch/session.js';

const pty = await import('node-pty').catch(() => undefined);

t.test('a terminal shows the time left, and Ctrl-C the findings so far', { skip: !pty && 'no node-pty' }, async (t) => {
  const { cwd } = project(t, { 't/t1.sh': script('sleep 60', 'test_expect_success piped "uname | cat"') });
  const { add, until } = transcript();
  const terminal = pty.spawn('node', [SHTEST, 'audit', '--program=uname'], { cwd, env, cols: 120 });
  const exited = new Promise((resolve) => terminal.onExit(resolve));
  terminal.onData(add);
  t.teardown(() => terminal.kill());
  await until(/0 crashes noticed, 1 lost . \d+s . ~\d+s left/);
  terminal.write('\x03');
  t.match(await until(/findings so far/), /t\/t1.sh:3:\d+: error: .*: uname .*\[lost-crash\]/);
  t.match(await exited, { exitCode: 130 });
});
