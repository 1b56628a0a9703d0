// The lint's benchmarks, on Git's scripts.
import { copyFileSync, mkdtempSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { shtest, type Benchmark, type Run } from './benchmark.js';
import { gitSuite } from './lint-peer.js';
import { once, SHTEST } from './measure.js';

export const STRICT = ['--strict', '--program=git'];

const suiteOf = (git: string) => gitSuite(git, 'make bench GIT=FOLDER');

function lint(git: string, ...options: string[]): Run {
  const { folder, scripts } = suiteOf(git);
  return shtest(folder, 'lint', ...options, ...scripts);
}

/** A folder in `scratch` with the shell files of Git's t/. */
function copyOf(git: string, scratch: string): string {
  const { folder } = suiteOf(git);
  const copy = mkdtempSync(join(scratch, 't-'));
  for (const name of readdirSync(folder)) if (name.endsWith('.sh')) copyFileSync(join(folder, name), join(copy, name));
  return copy;
}

/** The same, with all its strict findings suppressed. */
export function suppressedCopy(git: string, scratch: string): string {
  const cwd = copyOf(git, scratch);
  once({ command: ['node', SHTEST, 'lint', ...STRICT, '--suppress-all', '.'], cwd });
  return cwd;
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
    prepare: ({ git }) => [{ ...lint(git, ...STRICT), exit: 1 }, lint(git)],
  },
  'lint-suppressed': {
    title: "lint Git's scripts, --strict --program=git, with all findings suppressed",
    peer: 'with no suppressions file',
    needs: 'git',
    rounds: 5,
    target: 'at most 1.2',
    prepare: ({ git, scratch }) => [
      shtest(suppressedCopy(git, scratch), 'lint', ...STRICT, '.'),
      { ...shtest(copyOf(git, scratch), 'lint', ...STRICT, '.'), exit: 1 },
    ],
  },
};
