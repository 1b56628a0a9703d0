import { execaSync } from 'execa';
import fc from 'fast-check';
import { parse } from 'junit2json';
import { existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { junitPerScriptReporter, junitReporter } from '../../../../runner/report/junit.js';
import { awkwardScripts, eventsOf, everyField, fail, pass, play, skip, todo } from './runs.js';

const read = async (file) => (await parse(readFileSync(file, 'utf8'))).testsuite;
const passing = eventsOf([{ path: 'a.sh', steps: [pass('x')] }]);

t.test('verdicts, times, output and source read back, with control characters and equal titles', async (t) => {
  const file = `${t.testdir()}/new/folder/report.xml`;
  const steps = [
    pass('same', 1500),
    fail('same', everyField),
    skip('<\x1b&>', 'no "perl"'),
    todo('later'),
    { output: 'said\x07\n' },
    { warning: { message: 'mind' } },
  ];
  const scripts = [
    { path: 't/a.sh', steps },
    { path: 't/b.sh', skipped: 'no svn' },
    { path: 't/c.sh', started: false },
  ];
  play(junitReporter(file), eventsOf(scripts, { turns: [1, 1], stopped: '--bail' }));
  const [a, b, c] = await read(file);
  t.match(a, {
    name: 't/a.sh',
    tests: 4,
    failures: 1,
    errors: 0,
    skipped: 2,
    time: 1.25,
    'system-out': ['said\\x07'],
    'system-err': [/message: mind/],
  });
  t.same(
    a.testcase.map(({ name }) => name),
    ['1 - same', '2 - same', '3 - <\\x1b&>', '4 - later'],
  );
  t.match(a.testcase, [
    { classname: 't/a', time: 1.5 },
    {
      failure: [
        { message: "missing '&&'", type: 'broken-chain', inner: /10 \| \tsort in \?!LINT[^]*> \\x1b\[31mred\\x00/ },
      ],
    },
    { skipped: [{ message: 'no "perl"' }] },
    { skipped: [{ message: 'TODO known breakage' }] },
  ]);
  t.match(
    [b.testcase, c.testcase],
    [[{ skipped: [{ message: 'no svn' }] }], [{ name: 'not started', skipped: [{ message: '--bail' }] }]],
  );
});

const noXmllint = execaSync('xmllint', ['--version'], { reject: false }).failed;

t.test('any text gives well-formed XML', { skip: noXmllint && 'needs xmllint' }, async (t) => {
  const file = `${t.testdir()}/report.xml`;
  const scripts = fc.sample(awkwardScripts, { seed: 4, numRuns: 100 }).flat();
  play(junitReporter(file), eventsOf(scripts));
  const failures = scripts.flatMap(({ steps }) => steps).filter(({ verdict }) => verdict?.diagnostics);
  t.equal(execaSync('xmllint', ['--xpath', 'count(//testcase/failure)', file]).stdout, String(failures.length));
});

t.test("until the run ends, the file holds an error in place of the last run's report", async (t) => {
  const file = `${t.testdir()}/report.xml`;
  play(junitReporter(file), passing);
  play(junitReporter(file), passing.slice(0, -1));
  t.match(await read(file), [{ tests: 1, errors: 1 }]);
});

t.test('a link is written through, and no temporary file stays', async (t) => {
  const folder = t.testdir({ 'real.xml': '', 'link.xml': t.fixture('symlink', 'real.xml') });
  play(junitReporter(`${folder}/link.xml`), passing);
  t.ok(lstatSync(`${folder}/link.xml`).isSymbolicLink());
  t.match(await read(`${folder}/real.xml`), [{ name: 'a.sh' }]);
  t.same(readdirSync(folder).sort(), ['link.xml', 'real.xml']);
});

t.test('a target that cannot or must not be written is refused before the run', async (t) => {
  const folder = t.testdir({ 't0001-a.sh': 'test_done\n' });
  t.throws(() => junitReporter(folder), { message: `cannot write ${folder}: it is a directory` });
  t.throws(() => junitReporter(`${folder}/t0001-a.sh/x.xml`), {
    message: /^cannot write .*x\.xml: (not a directory|file already exists)/,
  });
  t.throws(() => junitReporter(`${folder}/t0001-a.sh`), { message: /it contains something other than JUnit XML$/ });
  t.equal(readFileSync(`${folder}/t0001-a.sh`, 'utf8'), 'test_done\n');
});

t.test('a full disk throws', { skip: !existsSync('/dev/full') && 'needs /dev/full' }, async (t) => {
  t.throws(() => play(junitReporter('/dev/full'), passing), {
    message: 'cannot write /dev/full: no space left on device',
  });
});

t.test("a report for each script goes in out/, as Git's does", async (t) => {
  const folder = t.testdir();
  delete process.env.TEST_OUTPUT_DIRECTORY;
  play(
    junitPerScriptReporter(),
    eventsOf([
      { path: `${folder}/t1-a.sh`, steps: [pass('x')] },
      { path: `${folder}/t2-b.sh`, steps: [fail('y')] },
    ]),
  );
  t.match(
    [await read(`${folder}/out/TEST-t1-a.xml`), await read(`${folder}/out/TEST-t2-b.xml`)],
    [[{ tests: 1, failures: 0 }], [{ failures: 1 }]],
  );
});

t.test(
  'each script is a class of its own with no dot in it, and its suite has no package to double its name',
  async (t) => {
    const file = `${t.testdir()}/report.xml`;
    const paths = ['t/x.t', 't/x.sh', './t/v1.2.sh', '../y.bash'];
    play(junitReporter(file), eventsOf(paths.map((path) => ({ path, steps: [pass('x')] }))));
    t.same(
      (await read(file)).map(({ testcase }) => testcase[0].classname),
      ['t/x-2', 't/x', 't/v1_2', '__/y_bash'],
    );
    t.same(readFileSync(file, 'utf8').match(/package="[^"]*"/g), Array(4).fill('package=""'));
  },
);
