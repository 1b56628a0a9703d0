// Times shtest lint against chainlint.pl on Git's scripts, whole process against whole process.
import { gitSuite } from './lint-peer.js';
import { medians, peakMegabytes, row, SHTEST } from './measure.js';

export function lintSpeed(git: string): void {
  const { folder: cwd, peer, scripts } = gitSuite(git, 'make bench GIT=FOLDER');
  const ours = (...options: string[]) => ({ command: ['node', SHTEST, 'lint', ...options, ...scripts], cwd });
  const rounds = 3;

  const [oneJob, theirs] = medians(rounds, ours('--jobs=1'), { command: ['perl', peer, '--jobs=1', ...scripts], cwd });
  row(
    "lint Git's scripts, one job",
    oneJob,
    'chainlint.pl',
    theirs,
    `${(theirs / oneJob).toFixed(1)} times as fast; at most 0.1, the goal is 0.05`,
  );

  const [defaultJobs, again] = medians(3 * rounds, ours(), ours('--jobs=1'));
  row("lint Git's scripts, default jobs", defaultJobs, 'one job', again, 'at most 1');

  const [strict, plain] = medians(rounds, { ...ours('--strict', '--program=git'), exit: 1 }, ours());
  row("lint Git's scripts, --strict --program=git", strict, 'the default rules', plain, 'at most 1.5');
  console.log(`lint Git's scripts, peak memory: ${peakMegabytes(ours()).toFixed(0)} MB (under 200)`);
}
