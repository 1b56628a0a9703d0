// Tests of `--watch FILE:LINE` and of the focus keys, on a terminal.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { readProc } from '../../../../runner/script/process/table.js';
import { IDLE } from './session.js';
import { skip, watch } from './terminal.js';

t.setTimeout(300_000);
// These tests spend most of their time waiting.
t.jobs = 2;

const ADOPTED = { 't/test-lib.sh': readFileSync(join(import.meta.dirname, '../../../libraries/usual.sh'), 'utf8') };
const CHECKPOINT = /running test \d+ from its checkpoint/;

/** The focused test is on line 6, unless `head` has several lines. `log` appends a word to a file outside the trash. */
const script = (definition, { setUp = ':', head = '' } = {}) => `#!/bin/sh
. ./test-lib.sh
log () { printf '%s ' "$1" >>"$TEST_DIRECTORY/../log"; }; ${head}
is () { test "$1" = "$2"; }
test_expect_success set-up 'log set-up && ${setUp}'
${definition}
test_expect_success later 'log later'
log end
test_done
`;
const test = (body) => `test_expect_success focused '${body}'`;

/** Focuses on line 6. `save` writes the script, and returns the output until shtest waits again. */
function focus(t, content, files = {}, ...args) {
  const session = watch(t, { 't/t1.sh': content, ...files }, ...args, 't/t1.sh:6');
  const save = (text) => (session.write('t/t1.sh', text), session.until(IDLE));
  return { ...session, save, log: () => session.read('log').trim() };
}

for (const shell of ['dash', 'bash']) {
  for (const [library, files] of Object.entries({ 'built-in': {}, adopted: ADOPTED })) {
    t.test(`the edit loop, under ${shell} with the ${library} library`, { skip }, async (t) => {
      const setUp = 'mkdir sub && cd sub && echo 1 >file && n=1';
      // The body changes each kind of state, so it reaches its last command only if all are restored.
      const body = 'is $n$(cat file) 11 && n=2 && test_when_finished "log clean" && cd .. && rm -r sub &&\n';
      const version = (last, head = '') => script(test(body + last), { setUp, head });
      const suite = { 't/t1.sh': version('is 1 2'), ...files };
      const { until, press, write, read, ending, cwd } = watch(t, suite, `--shell=${shell}`);
      const save = (text) => (write('t/t1.sh', text), until(IDLE));
      await until(/o to focus on the first failure/);
      write('log', '');
      press('o');
      const first = await until(IDLE);
      t.notMatch(first, /Killed/);
      t.match(first, /FAIL +t\/t1.sh . 2 focused\r[^]*focused on t\/t1.sh:6, which does not pass/);

      t.match(
        await save(version('\nis 1 3')),
        /FAIL .* 2 focused \(from a checkpoint\)[^]*ran +test 1 = 3[^]*t1.sh:8:1/,
      );
      t.match(await save(version('is 1 1; is 1 1')), /\(from a checkpoint\)[^]*broken-chain/);
      t.equal(read('log'), 'set-up clean clean clean ', 'the set-up has run once');

      write('log', '');
      t.match(await save(version('is 1 1')), /. 2 focused \(from a checkpoint\)[^]*confirming[^]*which passes/);
      t.equal(read('log'), 'clean end set-up clean ', 'the waiting script ends before the next one starts');

      t.match(await save(version('is 1 4', '\n\n')), /from the top[^]*test 1 = 4[^]*focused on t\/t1.sh:8,/);
      t.match(await save(version('is 1 5', '\n\n')), /from its checkpoint[^]*test 1 = 5/);
      press('a');
      t.match(await until(IDLE), /3 later[^]*1 script failing/);
      press('q');
      t.match(await ending(), /status 1 .* icanon /);
      t.same(
        readdirSync(join(cwd, 't')).filter((name) => !/^(t1.sh|test-lib.sh|library-exit)$/.test(name)),
        ['trash directory.t1'],
      );
    });
  }
}

t.test('a rebuilt program reruns only the test, and a sourced file starts from the top', { skip }, async (t) => {
  const files = { 'shtest.yaml': 'programs: [frob]', 'bin/frob': 'one', 't/lib.sh': ':' };
  const content = script(test('grep three ../../bin/frob'), { head: '. "$TEST_DIRECTORY/lib.sh"' });
  const { until, write, log, press, ending } = focus(t, content, files);
  await until(/watching for changes to .* and bin\/frob/);
  write('bin/frob', 'two');
  t.match(await until(IDLE), /from its checkpoint[^]* two/);
  t.equal(log(), 'set-up');
  write('t/lib.sh', 'true');
  t.match(await until(IDLE), /t\/lib.sh changed: running t\/t1.sh from the top/);
  write('bin/frob', 'three');
  t.match(await until(IDLE), /confirming[^]*which passes/);
  press('q');
  t.match(await ending(), /status 0 /);
});

t.test('bodies in double quotes, here-docs and loops rerun from the checkpoint', { skip }, async (t) => {
  const forms = {
    'double quotes': (word) => `set -- 'a b'; test_expect_success focused "is '$1' ${word}"`,
    'a here-doc': (word) => `test_expect_success focused - <<\\EOT\nis 'a b' ${word}\nEOT`,
    'a loop': (word) =>
      `for x in 1 'a b' 3; do test_expect_success "focused $x" "test '$x' = 1 || is '$x' ${word}"; done`,
  };
  for (const [name, form] of Object.entries(forms)) {
    const { until, save, log, press, ending } = focus(t, script(form('old')));
    await until(IDLE);
    t.match(await save(script(form('new'))), /from a checkpoint[^]*ran +test 'a b' = new/, name);
    t.equal(log(), 'set-up');
    press('q');
    await ending();
  }
});

t.test('the checkpoint survives a stray quote, an exit and a hang', { skip }, async (t) => {
  const { until, save, write, log } = focus(t, script(test('false')), {}, '-v');
  await until(IDLE);
  t.match(await save(script(test("\ntrue # it's\n"))), /stray-quote/);
  t.match(await save(script(test('test_when_finished "log exit" && exit 0'))), /FAIL[^]*exited inside this test/);
  write('t/t1.sh', script(test('test_when_finished "log hang" && echo is\\ waiting && sleep 60')));
  await until(/is waiting/);
  t.match(await save(script(test('is 1 2'))), /from its checkpoint[^]*test 1 = 2/);
  t.equal(log(), 'set-up exit hang');
});

t.test("the script's clean-up gets the backup that the real run made, not that of a rerun", { skip }, async (t) => {
  const replaces = (last) =>
    script(`${test(`cp ../../conf saved && echo test >../../conf && ${last}`)}\ncp saved ../../conf`);
  const { until, save, read, press, ending } = focus(t, replaces('is 1 2'), { conf: 'original' });
  await until(IDLE);
  t.match(await save(replaces('is 1 3')), CHECKPOINT);
  press('q');
  await ending();
  t.equal(read('conf'), 'original');
});

t.test('--timeout applies to a rerun, but not to the wait for one', { skip }, async (t) => {
  const { until, save, log } = focus(t, script(test('false')), {}, '--timeout=1');
  await until(IDLE);
  t.match(await save(script(test('sleep 60'))), /from a checkpoint[^]*timed out after 1 s/);
  t.match(await save(script(test('is 1 2'))), CHECKPOINT);
  t.equal(log(), 'set-up');
});

t.test('an edit of the body does not interrupt the set-up', { skip }, async (t) => {
  const options = { setUp: 'until test -f ../../go; do sleep 0.05; done' };
  const { until, write, log, cwd } = focus(t, script(test('is 1 2'), options));
  while (!existsSync(join(cwd, 'log'))) await sleep(20);
  write('t/t1.sh', script(test('is 1 3'), options));
  await sleep(200);
  write('go', '');
  await until(/from a checkpoint[^]*test 1 = 3/);
  t.equal(log(), 'set-up');
});

t.test('a test that behaves differently on a snapshot gets full runs', { skip }, async (t) => {
  // A file outside the trash directory is not restored.
  const options = { setUp: 'rm -f ../../once' };
  const failsOnSnapshot = (more) => script(test(`test ! -f ../../once && >../../once${more}`), options);
  const first = focus(t, failsOnSnapshot(''));
  await first.until(IDLE);
  t.match(await first.save(failsOnSnapshot(' && :')), /FAIL .*from a checkpoint/);
  t.match(await first.until(IDLE), /differently on a snapshot[^]*which passes/);
  t.match(await first.save(failsOnSnapshot(' && true')), /from the top[^]*which passes/);

  const passesOnSnapshot = (more) => script(test(`test -f ../../once || { >../../once && false; }${more}`), options);
  const second = focus(t, passesOnSnapshot(''));
  await second.until(IDLE);
  t.match(
    await second.save(passesOnSnapshot(' && :')),
    /confirming[^]*FAIL[^]*differently on a snapshot[^]*does not pass/,
  );
  second.press('q');
  t.match(await second.ending(), /status 1 /);
});

t.test("a test's own exit handlers run before it runs again", { skip }, async (t) => {
  const version = (last) =>
    script(test(`log save && test_atexit "log restore" && ${last}`), { setUp: 'test_atexit "log stop"' });
  const { until, save, log, press, ending } = focus(t, version('false'));
  await until(IDLE);
  await save(version('is 1 2'));
  press('\x03');
  t.match(await ending(), /status 130 /);
  t.equal(log(), 'set-up save restore save restore end stop');
});

t.test('a test in a sourced file can be focused on by its key', { skip }, async (t) => {
  const files = {
    't/t1.sh': script('. "$TEST_DIRECTORY/part.sh"'),
    't/part.sh': test('grep two ../../data'),
    data: 'one',
  };
  const { until, write, press, read } = watch(t, { ...files, 'shtest.yaml': 'watch: [data]' });
  await until(IDLE);
  write('log', '');
  press('o');
  await until(/focused on test 2 of t\/t1.sh[^]*watching for changes/);
  write('data', 'two');
  t.match(await until(IDLE), /from its checkpoint[^]*which passes/);
  t.equal(read('log'), 'set-up end set-up ');
});

t.test('the focus follows a test in a sourced file when its number changes', { skip }, async (t) => {
  const files = { 't/t1.sh': script('. "$TEST_DIRECTORY/part.sh"'), 't/part.sh': test('is 1 2') };
  const { until, write, press } = watch(t, files);
  const save = (text) => (write('t/part.sh', text), until(IDLE));
  await until(IDLE);
  press('o');
  await until(/focused on test 2[^]*watching for changes/);
  const added = 'test_expect_success added true';
  t.match(await save(`${added}\n${test('is 1 2')}`), /focused on test 3 of t\/t1.sh, 'focused', which does not pass/);
  t.match(await save(`${test('is 1 2')}\n${added}`), /focused on test 2 of t\/t1.sh, 'focused', which does not pass/);
  t.match(await save('if'), /focused on test 2 of t\/t1.sh, 'focused', which does not pass/);
  t.match(await save('test_expect_success renamed true'), /focused on test 2 of t\/t1.sh, 'renamed', which passes/);
});

for (const signal of ['SIGTERM', 'SIGKILL']) {
  t.test(`${signal} leaves no shell, daemon or snapshot`, { skip: skip || !readProc(process.pid) }, async (t) => {
    const setUp = '{ sleep 60 & } && log $! && log $$';
    // The body's parent is the rerun's subshell, whose parent is the checkpoint's server.
    const body =
      'log "$shtest_channel" && sh -c "cut -d\\" \\" -f4 /proc/\\$PPID/stat" >server && log $(cat server) && false';
    const { until, save, log, ending, cwd } = focus(t, script(test('false'), { setUp }));
    await until(IDLE);
    await save(script(test(body), { setUp }));
    const [, daemon, shell, directory, server] = log().split(' ');
    const left = () => [
      ...[daemon, shell, server].filter((pid) => readProc(Number(pid))),
      ...[directory].filter(existsSync),
    ];
    t.equal(left().length, 4);
    let runner = readProc(Number(shell));
    while (!runner.command.startsWith('node')) runner = readProc(runner.parent);
    process.kill(runner.pid, signal);
    await ending();
    const hasLock = () => readdirSync(join(cwd, 't')).some((name) => name.endsWith('.lock'));
    for (let tries = 0; tries < 1000 && (left().length > 0 || hasLock()); tries++) await sleep(20);
    t.same(left(), []);
    t.notOk(hasLock());
  });
}
