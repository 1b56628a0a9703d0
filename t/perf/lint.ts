// The lint's benchmarks, on Git's scripts.
import { shtest, type Benchmark, type Run } from './benchmark.js';
import { gitSuite } from './lint-peer.js';

const suiteOf = (git: string) => gitSuite(git, 'make bench GIT=FOLDER');

function lint(git: string, ...options: string[]): Run {
  const { folder, scripts } = suiteOf(git);
  return shtest(folder, 'lint', ...options, ...scripts);
}

export const LINT_BENCHMARKS: Record<string, Benchmark> = {
  lint: {
    title: "lint Git's scripts, one job",
    peer: 'chainlint.pl',
    needs: 'git',
    rounds: 5,
    target: 'at most 0.071, which is 14 times as fast; the goal is 0.05',
    memory: true,
    prepare({ git }) {
      const { folder: cwd, peer, scripts } = suiteOf(git);
      return [lint(git, '--jobs=1'), { command: ['perl', peer, '--jobs=1', ...scripts], cwd }];
    },
  },
  'lint-jobs': {
    title: "lint Git's scripts, the default jobs",
    peer: 'one job',
    needs: 'git',
    rounds: 5,
    target: 'at most 1',
    prepare: ({ git }) => [lint(git), lint(git, '--jobs=1')],
  },
  'lint-strict': {
    title: "lint Git's scripts, --strict --program=git",
    peer: 'the default rules',
    needs: 'git',
    rounds: 5,
    target: 'at most 1.5',
    prepare: ({ git }) => [{ ...lint(git, '--strict', '--program=git'), exit: 1 }, lint(git)],
  },
};
