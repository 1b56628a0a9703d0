import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { env, IDLE, project, script, SHTEST, transcript } from './session.js';

t.setTimeout(120_000);

function watch(t, files, args = [], moreEnv = {}) {
  const suite = files.cwd ? files : project(t, files);
  const { add, until } = transcript();
  const child = execa('sh', ['-c', 'exec node "$@" 2>&1', 'sh', SHTEST, '--watch', ...args], {
    cwd: suite.cwd,
    env: { ...env, ...moreEnv },
    extendEnv: false,
    stdin: 'ignore',
    reject: false,
  });
  child.stdout.on('data', add);
  t.teardown(() => (child.kill(), child));
  /** Waits for the next run, and returns its reason, its number of scripts and its verdicts. */
  const next = async () =>
    (await until(IDLE)).match(/(?<=^shtest: ).*(?=: running)|(?<=running )\d+|^(not )?ok/gm)?.join(', ');
  return { ...suite, child, until, next };
}

t.test('a save reruns only the scripts that it affects', async (t) => {
  const { write, replace, remove, next, until, child, cwd } = watch(t, {
    't/t1.sh': script('inner', '. "$TEST_DIRECTORY/lib.sh"'),
    't/t2.sh': script('true'),
    't/lib.sh': '. "$TEST_DIRECTORY/../shared/inner.sh"',
    'shared/inner.sh': 'inner () { true; }',
    't/late.sh': 'true',
  });
  t.equal(await next(), 'ok, ok');
  write('t/t2.sh', script('false'));
  t.equal(await next(), 't/t2.sh changed, 1, not ok');
  for (const body of ['test 1', '. ../late.sh']) {
    replace('t/t2.sh', script(body));
    t.equal(await next(), 't/t2.sh changed, 1, ok', 'a save by rename');
  }
  for (const [body, verdict] of Object.entries({ false: 'not ok', true: 'ok' })) {
    replace('shared/inner.sh', `inner () { ${body}; }`);
    t.equal(await next(), `shared/inner.sh changed, 1, ${verdict}`, 'a file that a sourced file sources');
  }
  write('t/late.sh', 'false');
  t.equal(await next(), 't/late.sh changed, 1, not ok', 'a file that a test sources');

  remove('t/t2.sh');
  write('t/t1.sh', script('inner', '. "$TEST_DIRECTORY/lib.sh"'));
  write('t/notes.txt', 'no script');
  write('t/t3.sh', script('true'));
  t.equal(await next(), 't/t3.sh changed, 1, ok', 'a new script, and not a save of the same text');

  write('elsewhere/real.sh', script('true'));
  symlinkSync('../elsewhere/real.sh', join(cwd, 't/t4.sh'));
  t.equal(await next(), 't/t4.sh changed, 1, ok');
  replace('elsewhere/real.sh', script('false'));
  t.equal(await next(), 't/t4.sh changed, 1, not ok', 'the target of a link');

  write('t/t3.sh', '#!/no/such/shell\n');
  t.match(
    await until(IDLE),
    /no\/such\/shell[^]*2 scripts failing/,
    'a script that cannot start does not end the watch',
  );
  child.kill('SIGINT');
  t.equal((await child).exitCode, 130);
});

t.test('a suppressions file that is created, corrupted or removed reruns its scripts', async (t) => {
  const { cwd, write, remove, next, until } = watch(t, { 't/t1.sh': script('true; true') });
  t.equal(await next(), 'not ok');
  await execa('node', [SHTEST, 'lint', '--suppress-all'], { cwd });
  t.equal(await next(), 'shtest-suppressions.txt changed, 1, ok');
  write('shtest-suppressions.txt', 'version 99\n');
  t.match(await until(IDLE), /version[^]*1 script failing/);
  remove('shtest-suppressions.txt');
  t.equal(await next(), 'shtest-suppressions.txt changed, 1, not ok');
});

t.test("the watch key reruns all, and never for a run's own files", async (t) => {
  const { write, replace, remove, next, until } = watch(
    t,
    {
      'shtest.yaml': 'watch: [.]',
      't/t1.sh': script('>left-behind && false'),
      't/t2.sh': script('test -f ../../build/program'),
    },
    ['--tee', '--write-junit-xml', '--junit=report.xml', '--retry=1'],
  );
  t.equal(await next(), 'not ok, not ok');
  write('build/program', '1');
  t.equal(await next(), 'build/program changed, 2, not ok, ok');
  remove('build');
  t.equal(await next(), 'build/program changed, 2, not ok, not ok');

  replace('shtest.yaml', 'wacth: [.]');
  await until(/unknown key 'wacth'/);
  write('shtest.yaml', 'watch: [build/**/*.c, "!**/made.c"]');
  t.equal(await next(), 'shtest.yaml changed, 2, not ok, not ok');
  write('build/made.c', '');
  write('build/a.o', '');
  write('build/deep/a.c', '1');
  t.equal(await next(), 'build/deep/a.c changed, 2, not ok, not ok');
});

t.test('a save interrupts the current run, whose unfinished scripts run afterwards', async (t) => {
  const { write, next, until } = watch(
    t,
    {
      't/t1.sh': script('test -f ../../quick || sleep 60', 'echo under way'),
      't/t2.sh': script('true'),
      't/t3.sh': script('true'),
    },
    ['-j1'],
  );
  await until(/under way/);
  write('t/t3.sh', script('>../../quick'));
  t.equal(await next(), 't/t3.sh changed, 1, ok, resuming the interrupted run, 2, ok, ok');
});

t.test('a test that writes to a watched path does not keep the runs going', async (t) => {
  const { write, until, next } = watch(t, {
    'shtest.yaml': 'watch: [data]',
    'data/input': '',
    't/t1.sh': script('echo >../../data/output.$$ && sleep 0.3'),
  });
  await until(/the tests seem to write to data/);
  await until(IDLE);
  write('data/input', 'new');
  t.equal(await next(), 'data/input changed, 1, ok');
});

t.test('after --failed the other scripts are watched too, as are new folders that a glob matches', async (t) => {
  const suite = project(t, {
    'shtest.yaml': 'tests: [checks/**/*.check]',
    'checks/a.check': script('false'),
    'checks/b.check': script('helper', '. "$TEST_DIRECTORY/../lib/helper"'),
    'lib/helper': 'helper () { true; }',
  });
  await execa('node', [SHTEST], { cwd: suite.cwd, env, extendEnv: false, reject: false });
  const { write, next } = watch(t, suite, ['--failed']);
  t.equal(await next(), 'not ok');
  write('lib/helper', 'helper () { false; }');
  t.equal(await next(), 'lib/helper changed, 1, not ok');
  write('checks/new/c.check', script('true'));
  t.equal(await next(), 'checks/new/c.check changed, 1, ok');
});

t.test('directories can be removed and created again while they are watched', async (t) => {
  const { write, remove, next, until } = watch(t, {
    't/t1.sh': script('true', 'if test -f "$TEST_DIRECTORY/../a/b/c.sh"; then . "$TEST_DIRECTORY/../a/b/c.sh"; fi'),
  });
  t.equal(await next(), 'ok');
  write('a/b/c.sh', 'exit 1');
  t.equal(await next(), 'a/b/c.sh changed, 1, not ok');
  remove('t');
  await until(/there is no t\//);
  write('t/t2.sh', script('true'));
  t.equal(await next(), 't/t2.sh changed, 1, ok');
});

t.test('programs are watched if there is no watch key, also through a symbolic link', async (t) => {
  const suite = project(t, {
    'shtest.yaml': 'programs: [frob]',
    't/t1.sh': script('grep good ../../bin/frob'),
    'out/frob': 'bad',
    'bin/other': '',
  });
  symlinkSync('../out/frob', join(suite.cwd, 'bin/frob'));
  const { write, remove, next, until } = watch(t, suite);
  await until(/watching for changes to t\/t1.sh, the files it sources and bin\/frob\n/);
  for (const cleaned of ['out', 'out/frob']) {
    remove(cleaned);
    t.equal(await next(), 'bin/frob changed, 1, not ok', `${cleaned} is removed`);
    write('out/frob', 'good');
    t.equal(await next(), 'bin/frob changed, 1, ok', 'the program is built again');
  }
});

t.test('a symbolic link in a watched directory is followed after its target is built again', async (t) => {
  const suite = project(t, { 'shtest.yaml': 'watch: [bin]', 't/t1.sh': script('cat ../../bin/frob'), 'bin/other': '' });
  symlinkSync('../out/frob', join(suite.cwd, 'bin/frob'));
  const { write, remove, next } = watch(t, suite);
  t.equal(await next(), 'not ok');
  for (const version of ['1', '2']) {
    write('out/frob', version);
    t.equal(await next(), 'bin/frob changed, 1, ok');
    remove('out');
    t.equal(await next(), 'bin/frob changed, 1, not ok');
  }
});

t.test("under polling, editors' swap and backup files start no run", async (t) => {
  const files = { 'shtest.yaml': 'watch: [src]', 'src/a.c': '', 't/t1.sh': script('true') };
  const { write, next } = watch(t, files, [], { CHOKIDAR_USEPOLLING: '1', CHOKIDAR_INTERVAL: '20' });
  await next();
  for (const name of ['.a.c.swp', '.a.c.swo', 'a.c~', 'a.c___jb_tmp___', 'z.c']) write(`src/${name}`, 'text');
  t.equal(await next(), 'src/z.c changed, 1, ok');
});

t.test('watch mode exits when its output is closed', async (t) => {
  const { write, next, child, cwd } = watch(t, { 't/t1.sh': script('true') });
  await next();
  child.stdout.destroy();
  write('t/t1.sh', script('test 1'));
  t.equal((await child).exitCode, 141);
  t.notOk(existsSync(join(cwd, 't/trash directory.t1')));
});

t.test('watch mode exits at once on a usage error', async (t) => {
  for (const [arg, message] of Object.entries({ '--list': /cannot be used with --list/, 'none.sh': /none\.sh/ }))
    t.match(await watch(t, { 't/t1.sh': script('true') }, [arg]).child, { exitCode: 2, stdout: message });
});
