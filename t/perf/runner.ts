// The runner's benchmarks. shtest runs at its defaults, which include lint, and prove runs one job for each core.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { usableCores } from '../../runner/suite/cores.js';
import { quote } from '../../runner/text/quote.js';
import { shtest, type Benchmark, type Run } from './benchmark.js';
import { generate, type Suite } from './generate.js';
import { gitSuite } from './lint-peer.js';
import type { Work } from './measure.js';

export const BUILT_IN = '. ./test-lib.sh';
const onSharness = (checkout: string): string => `SHARNESS_SRCDIR=${quote(checkout)}\n. "$SHARNESS_SRCDIR/sharness.sh"`;
const onGit = (checkout: string): string =>
  `TEST_OUTPUT_DIRECTORY=$PWD TEST_DIRECTORY=${quote(join(checkout, 't'))}\n. "$TEST_DIRECTORY/test-lib.sh"`;

/** With these, Git's scripts skip the tests that would start one of these servers. */
const NO_SERVERS = { GIT_TEST_HTTPD: 'false', GIT_TEST_GIT_DAEMON: 'false', GIT_TEST_SVNSERVE: 'false' };

const PROVE = ['prove', `-j${usableCores()}`];
const IDLE_PROCESSES = 600;

const runSuite = ({ cwd }: Suite, ...options: string[]): Run => shtest(cwd, ...options, '.');
const prove = ({ cwd, names }: Suite, ...args: string[]): Work => ({
  command: [...PROVE, '--exec', 'sh', ...names, '::', ...args],
  cwd,
});

const tenTimes = (title: string, scripts: [number, number], tests: [number, number]): Benchmark => ({
  title,
  peer: 'a tenth of that',
  rounds: 3,
  target: 'at most 11',
  memory: true,
  prepare: ({ scratch }) => [
    runSuite(generate(scratch, BUILT_IN, scripts[0], tests[0])),
    runSuite(generate(scratch, BUILT_IN, scripts[1], tests[1])),
  ],
});

function flood(scratch: string, bytes: number): Run {
  const suite = generate(scratch, BUILT_IN, 1, 0);
  const script = `${BUILT_IN}\ntest_expect_failure floods 'yes | head -c ${bytes} && false'\ntest_done\n`;
  writeFileSync(join(suite.cwd, suite.names[0]), script);
  return runSuite(suite);
}

/** Starts idle processes, like those on a desktop. Returns a function that ends them. */
function startIdleProcesses(): () => void {
  const loop = `for n in $(seq ${IDLE_PROCESSES}); do sleep 300 >/dev/null 2>&1 & echo $!; done`;
  const pids = execFileSync('sh', ['-c', loop], { encoding: 'utf8' }).trim().split('\n');
  return () => pids.forEach((pid) => process.kill(Number(pid)));
}

export const RUNNER_BENCHMARKS: Record<string, Benchmark> = {
  waiting: {
    title: 'a real suite that mostly waits, first run',
    peer: PROVE.join(' '),
    needs: 'waiting',
    rounds: 3,
    target: 'at most 0.55, the goal is 0.3',
    prepare({ scratch, waiting }) {
      const names = readdirSync(waiting).filter((name) => /^t\d.*\.sh$|\.t$/.test(name));
      if (names.length === 0) throw new Error(`WAITING: no script in ${waiting} matches t[0-9]*.sh or *.t`);
      const paths = names.sort().map((name) => join(waiting, name));
      const cwd = mkdtempSync(join(scratch, 'waiting-'));
      const forgetTimings = (): undefined => void rmSync(join(cwd, '.shtest'), { recursive: true, force: true });
      return [
        { ...shtest(cwd, ...paths), setUp: forgetTimings },
        { command: [...PROVE, '--exec', '', ...paths], cwd: waiting },
      ];
    },
  },
  timeout: {
    title: `200 quick scripts with --timeout=60, beside ${IDLE_PROCESSES} idle processes`,
    peer: 'with neither',
    rounds: 7,
    target: 'at most 1.1, the goal is 1',
    prepare({ scratch }) {
      const suite = generate(scratch, BUILT_IN, 200, 10, 'quick');
      return [{ ...runSuite(suite, '--timeout=60'), setUp: startIdleProcesses }, runSuite(suite)];
    },
  },
  t6300: {
    title: "Git's t6300",
    peer: "Git's harness",
    needs: 'git',
    rounds: 5,
    target: 'at most 1, the goal is 0.9',
    prepare({ scratch, git }) {
      const [cwd, name, root] = [join(git, 't'), 't6300-for-each-ref.sh', `--root=${scratch}`];
      return [shtest(scratch, join(cwd, name), root), { command: ['sh', name, root], cwd }];
    },
  },
  'git-sample': {
    title: "every 20th script of Git's",
    peer: PROVE.join(' '),
    needs: 'git',
    rounds: 3,
    target: 'at most 1, the goal is 0.9',
    prepare({ scratch, git }) {
      const { folder: cwd, scripts } = gitSuite(git, 'make bench GIT=FOLDER');
      const names = scripts.filter((_, index) => index % 20 === 19);
      const root = `--root=${scratch}`;
      return [
        { ...shtest(scratch, root, ...names.map((name) => join(cwd, name))), env: NO_SERVERS },
        { ...prove({ cwd, names }, root), env: NO_SERVERS },
      ];
    },
  },
  'adopt-git': {
    title: "2,000 tests, adopting Git's library",
    peer: "Git's harness",
    needs: 'git',
    rounds: 7,
    target: 'at most 0.9, the goal is 0.6',
    prepare({ scratch, git }) {
      const suite = generate(scratch, onGit(git), 1, 2000);
      return [runSuite(suite), { command: ['sh', ...suite.names], cwd: suite.cwd }];
    },
  },
  'adopt-sharness': {
    title: '200 quick scripts of 10 tests, adopting sharness',
    peer: PROVE.join(' '),
    needs: 'sharness',
    rounds: 7,
    target: 'at most 1.1, the goal is 0.8',
    prepare({ scratch, sharness }) {
      const suite = generate(scratch, onSharness(sharness), 200, 10, 'quick');
      return [runSuite(suite), prove(suite)];
    },
  },
  'built-in': {
    title: '200 quick scripts of 10 tests, with the built-in library',
    peer: `${PROVE.join(' ')} with sharness`,
    needs: 'sharness',
    rounds: 7,
    target: 'at most 0.8, the goal is 0.5',
    prepare: ({ scratch, sharness }) => [
      runSuite(generate(scratch, BUILT_IN, 200, 10, 'quick')),
      prove(generate(scratch, onSharness(sharness), 200, 10, 'quick')),
    ],
  },
  'start-up': {
    title: 'one script, one test',
    peer: 'node -e 0',
    rounds: 31,
    target: 'at most 3, the goal is 2',
    prepare: ({ scratch }) => [
      runSuite(generate(scratch, BUILT_IN, 1, 1)),
      { command: ['node', '-e', '0'], cwd: scratch },
    ],
  },
  'more-tests': tenTimes('20,000 tests', [1, 1], [20_000, 2000]),
  'more-scripts': tenTimes('2,000 scripts of 10 tests', [2000, 200], [10, 10]),
  flood: {
    title: 'a test that prints 1 GB',
    peer: 'a tenth of that',
    rounds: 1,
    target: 'at most 11',
    memory: true,
    prepare: ({ scratch }) => [flood(scratch, 1e9), flood(scratch, 1e8)],
  },
};
