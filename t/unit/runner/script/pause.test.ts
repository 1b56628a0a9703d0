import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { spawn } from 'node-pty';
import t from 'tap';
import { env, project, SHTEST, transcript } from '../watch/session.js';

const LIBRARY = readFileSync(join(import.meta.dirname, '../../../libraries/usual.sh'), 'utf8');
const PROMPT = /\(shtest\) \$ /;

const SCRIPT = `#!/bin/sh
. ./test-lib.sh
greet () { echo "hello $1"; }
give_up () { exit 3; }
test_expect_failure known 'false'
test_expect_success broken '
	test_when_finished "rm kept" &&
	echo contents >kept &&
	answer=42 &&
	test $answer = 0
'
test_expect_success next 'test ! -e kept && test $answer = 42'
test_expect_success second 'false'
test_done
`;

/** Runs shtest in a terminal. `type` enters a line, and returns what is printed up to the next prompt. */
function start(t, files, args) {
  const { cwd } = project(t, files);
  const terminal = spawn(process.execPath, [SHTEST, '--pause', ...args], { cwd, env, cols: 120 });
  const screen = transcript();
  terminal.onData((text) => screen.add(stripVTControlCharacters(text).replaceAll('\r', '')));
  const exited = new Promise((resolve) => terminal.onExit(({ exitCode }) => resolve(exitCode)));
  t.teardown(() => terminal.kill());
  async function type(keys) {
    terminal.write(`${keys}\r`);
    await screen.until(/\n/);
    return (await screen.until(PROMPT)).replace(PROMPT, '').trim();
  }
  return { cwd, terminal, screen, exited, type };
}

for (const shell of ['dash', 'bash']) {
  for (const [library, files] of Object.entries({ 'built-in': {}, adopted: { 'test-lib.sh': LIBRARY } })) {
    t.test(`--pause gives a prompt in the failed test's shell: ${shell}, ${library} library`, async (t) => {
      const { terminal, screen, exited, type } = start(t, { ...files, 'a.sh': SCRIPT }, [`--shell=${shell}`, 'a.sh']);
      t.match(await screen.until(PROMPT), /FAIL .* 2 broken[^]*test 42 = 0[^]*Paused/);
      t.equal(await type('greet $answer; cat kept'), 'hello 42\ncontents');
      await type('answer=7; mkdir sub; cd sub; false');
      t.equal(await type('echo $? $answer ${PWD##*/}'), '1 7 sub');

      for (const mistake of ['if', 'echo "open', 'echo ${none?}', '. ./missing', 'set -o nosuch', 'exit', 'give_up'])
        t.not(await type(mistake), '', `${mistake} prints a message`);
      t.equal(await type('echo $answer'), '7');
      t.equal(await type('\x1b[A\x01echo again; '), 'again\n7', 'the up arrow and Ctrl-A work');
      terminal.write('half a line\x03');
      await screen.until(/half a line[^]*\(shtest\) \$ /);
      t.equal(await type('echo whole'), 'whole');

      terminal.write('echo started; read line; echo "got $line"; while :; do greet; sleep 9; done\r');
      await screen.until(/\nstarted\n/);
      terminal.write('input\r');
      await screen.until(/got input\nhello \n/);
      terminal.write('\x03');
      await screen.until(PROMPT);
      t.equal(await type('echo $? $answer'), '130 7');

      terminal.write('\x04');
      const rest = await screen.until(/Rerun/);
      t.match(rest, /3 next\n[^]*FAIL .* 4 second[^]*2 failed . 1 passed . 1 known breakage/);
      t.notMatch(rest, /Paused|WARN|FAIL .* 2 broken/);
      t.equal(await exited, 1);
    });
  }
}

for (const shell of ['dash', 'bash']) {
  t.test(`pasted lines run as one command: ${shell}`, async (t) => {
    const { terminal, screen, type } = start(t, { 'a.sh': SCRIPT }, [`--shell=${shell}`, 'a.sh']);
    await screen.until(PROMPT);
    await type('cd missing &&\r\trm kept');
    t.equal(await type('cat kept'), 'contents');

    terminal.write('cat >pasted <<-EOF\r\tgreet $answer\r\tEOF');
    await screen.until(/answer\n\s*EOF/);
    t.equal(await type(''), '', 'the last line of a paste needs no newline');
    t.equal(await type('cat pasted'), 'greet 42');

    terminal.write('rm kept\rhalf a line');
    await screen.until(/half a line/);
    terminal.write('\x03');
    await screen.until(PROMPT);
    t.equal(await type('cat kept'), 'contents', 'Ctrl-C discards the whole paste');
  });

  t.test(`a typed command has no arguments, and set -x traces only that command: ${shell}`, async (t) => {
    const { screen, type } = start(t, { 'a.sh': SCRIPT }, [`--shell=${shell}`, 'a.sh']);
    await screen.until(PROMPT);
    t.equal(await type('echo $#'), '0');
    await type('set -x');
    t.match(await type('echo traced'), /^\++ echo traced\ntraced$/);
  });
}

t.test('the time limit is suspended, and --bail waits for the prompt', async (t) => {
  const slow = `#!/bin/sh\n. ./test-lib.sh\ntest_expect_success slow 'x=1 && sleep 9'\ntest_done\n`;
  const files = { 'a.sh': slow, 'b.sh': SCRIPT };
  const { terminal, screen, exited, type } = start(t, files, ['--timeout=0.7', '--bail', 'a.sh', 'b.sh']);
  t.match(await screen.until(PROMPT), /timed out/);
  t.equal(await type('sleep 0.9 && echo $x'), '1');
  terminal.write('\x04');
  t.match(await screen.until(/Rerun/), /1 not started/);
  t.equal(await exited, 1);
});

t.test('a failed clean-up pauses too, and a misused helper at the prompt adds no failure', async (t) => {
  const script = `#!/bin/sh\n. ./test-lib.sh\ntest_expect_success a 'test_when_finished false'\ntest_done\n`;
  const { terminal, screen, exited, type } = start(t, { 'a.sh': script }, ['a.sh']);
  t.match(await screen.until(PROMPT), /handler failed/);
  t.match(await type('test_line_count'), /test_line_count/);
  terminal.write('\x04');
  t.match(await screen.until(/Rerun/), /Tests {2}1 failed \(1\)/);
  t.equal(await exited, 1);
});

t.test('SIGTERM at the prompt cleans up and ends the run', async (t) => {
  const { cwd, terminal, screen, exited } = start(t, { 'a.sh': SCRIPT }, ['a.sh']);
  await screen.until(PROMPT);
  t.ok(existsSync(join(cwd, 'trash directory.a/kept')));
  terminal.kill('SIGTERM');
  t.equal(await exited, 143);
  t.notOk(existsSync(join(cwd, 'trash directory.a/kept')));
});

t.test('without a terminal, --pause is an error and nothing runs', async (t) => {
  const { cwd } = project(t, { 'a.sh': SCRIPT });
  const result = spawnSync(process.execPath, [SHTEST, '--pause', 'a.sh'], { cwd, env, encoding: 'utf8' });
  t.match(result, { status: 2, stdout: /^$/, stderr: /--pause needs a terminal/ });
});
