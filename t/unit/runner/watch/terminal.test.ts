import t from 'tap';
import { IDLE, script } from './session.js';
import { skip, watch } from './terminal.js';

t.setTimeout(120_000);

t.test('keys run all, run the failed and quit', { skip }, async (t) => {
  const { until, press, write, ending } = watch(t, { 't/t1.sh': script('true'), 't/t2.sh': script('false') });
  t.match(await until(/q to quit/), /Tests {2}1 failed . 1 passed[^]*1 script failing/);
  press('\x1b[Af');
  t.match(await until(IDLE), /failed: running 1 script[^]*Tests {2}1 failed \(1\)/);
  press('a');
  t.match(await until(IDLE), /all: running 2 scripts[^]*Tests {2}1 failed . 1 passed/);
  write('t/t2.sh', script('true'));
  t.match(await until(IDLE), /t\/t2.sh changed[^]*Tests {2}1 passed \(1\)/);
  press('f');
  await until(/no script is failing/);
  press('q');
  t.match(await ending(), /status 0 .* icanon .* echo /);
});

t.test('u updates the expectations of the failing scripts, and only in that run', { skip }, async (t) => {
  const outdated = script('echo old >expect && echo new >actual && test_cmp expect actual');
  const { until, press, write } = watch(t, { 't/t1.sh': outdated });
  await until(/u to update expectations/);
  press('u');
  await until(/1 expectation updated, 0 declined/);
  t.match(await until(/t1.sh changed[^]*watching for changes/), /Tests {2}1 passed \(1\)/);
  write('t/t1.sh', outdated);
  t.match(await until(IDLE), /Tests {2}1 failed/);
});

for (const [key, status] of Object.entries({ q: 1, '\x03': 130 })) {
  t.test(`${JSON.stringify(key)} ends a run that is under way, after its clean-up`, { skip }, async (t) => {
    const body = 'test_when_finished "echo cleaned\\ up" && echo under\\ way && sleep 60';
    const { until, press, ending } = watch(t, { 't/t1.sh': script(body) }, '-v');
    await until(/under way/);
    press(key);
    t.match(await ending(), new RegExp(`cleaned up[^]*status ${status} .* icanon .* echo `));
  });
}

t.test('a test that has the terminal gets the keys', { skip }, async (t) => {
  const body = 'echo your\\ turn >/dev/tty && read answer </dev/tty && test $answer = quit';
  const { until, press, ending } = watch(t, { 't/t1.sh': script(body) }, '-d');
  await until(/your turn/);
  press('quit\r');
  t.match(await until(IDLE), /Tests {2}1 passed/);
  press('\x03');
  t.match(await ending(), /status 130 /);
});
