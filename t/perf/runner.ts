// The runner's benchmarks. Lint is on for shtest throughout, and each peer is at its defaults.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { quote } from '../../runner/text/quote.js';
import { shtest, type Benchmark, type Run } from './benchmark.js';
import { generate, type Suite } from './generate.js';
import { gitSuite } from './lint-peer.js';
import type { Work } from './measure.js';

const BUILT_IN = '. ./test-lib.sh';
const onSharness = (checkout: string): string => `SHARNESS_SRCDIR=${quote(checkout)}\n. "$SHARNESS_SRCDIR/sharness.sh"`;
const onGit = (checkout: string): string =>
  `TEST_OUTPUT_DIRECTORY=$PWD TEST_DIRECTORY=${quote(join(checkout, 't'))}\n. "$TEST_DIRECTORY/test-lib.sh"`;

/** With these, Git's scripts skip the tests that would start one of these servers. */
const NO_SERVERS = { GIT_TEST_HTTPD: 'false', GIT_TEST_GIT_DAEMON: 'false', GIT_TEST_SVNSERVE: 'false' };

const twoJobs = ({ cwd }: Suite): Run => shtest(cwd, '--jobs=2', '.');
const prove = ({ cwd, names }: Suite, ...args: string[]): Work => ({
  command: ['prove', '-j2', '--exec', 'sh', ...names, '::', ...args],
  cwd,
});

const tenTimes = (title: string, scripts: [number, number], tests: [number, number]): Benchmark => ({
  title,
  peer: 'a tenth of that',
  rounds: 3,
  target: 'at most 11',
  memory: true,
  prepare: ({ scratch }) => [
    twoJobs(generate(scratch, BUILT_IN, scripts[0], tests[0])),
    twoJobs(generate(scratch, BUILT_IN, scripts[1], tests[1])),
  ],
});

function flood(scratch: string, bytes: number): Run {
  const suite = generate(scratch, BUILT_IN, 1, 0);
  const script = `${BUILT_IN}\ntest_expect_failure floods 'yes | head -c ${bytes} && false'\ntest_done\n`;
  writeFileSync(join(suite.cwd, suite.names[0]), script);
  return twoJobs(suite);
}

export const RUNNER_BENCHMARKS: Record<string, Benchmark> = {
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
    title: "every 20th script of Git's, two jobs",
    peer: 'prove -j2',
    needs: 'git',
    rounds: 3,
    target: 'at most 0.9, the goal is 0.8',
    prepare({ scratch, git }) {
      const { folder: cwd, scripts } = gitSuite(git, 'make bench GIT=FOLDER');
      const names = scripts.filter((_, index) => index % 20 === 19);
      const root = `--root=${scratch}`;
      return [
        { ...shtest(scratch, '--jobs=2', root, ...names.map((name) => join(cwd, name))), env: NO_SERVERS },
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
      return [twoJobs(suite), { command: ['sh', ...suite.names], cwd: suite.cwd }];
    },
  },
  'adopt-sharness': {
    title: '200 scripts of 10 tests, adopting sharness, two jobs',
    peer: 'prove -j2',
    needs: 'sharness',
    rounds: 7,
    target: 'at most 1, the goal is 0.7',
    prepare({ scratch, sharness }) {
      const suite = generate(scratch, onSharness(sharness), 200, 10);
      return [twoJobs(suite), prove(suite)];
    },
  },
  'built-in': {
    title: '200 scripts of 10 tests, with the built-in library, two jobs',
    peer: 'prove -j2 with sharness',
    needs: 'sharness',
    rounds: 7,
    target: 'at most 0.6, the goal is 0.4',
    prepare: ({ scratch, sharness }) => [
      twoJobs(generate(scratch, BUILT_IN, 200, 10)),
      prove(generate(scratch, onSharness(sharness), 200, 10)),
    ],
  },
  'start-up': {
    title: 'one script, one test',
    peer: 'node -e 0',
    rounds: 31,
    target: 'at most 3, the goal is 2',
    prepare: ({ scratch }) => [
      twoJobs(generate(scratch, BUILT_IN, 1, 1)),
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
