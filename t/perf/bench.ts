// `make bench`: runs the named benchmarks, or all of them. It skips those that need a folder that was not given.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { runOnce, take } from './benchmark.js';
import { COMMAND_BENCHMARKS } from './commands.js';
import { LINT_BENCHMARKS } from './lint.js';
import { SHTEST } from './measure.js';
import { RUNNER_BENCHMARKS } from './runner.js';

const BENCHMARKS = { ...RUNNER_BENCHMARKS, ...LINT_BENCHMARKS, ...COMMAND_BENCHMARKS };
const HINTS = {
  git: 'GIT=a built checkout of Git',
  sharness: 'SHARNESS=a checkout of sharness',
  waiting:
    'WAITING=the folder with the scripts of a suite that mostly waits and passes under prove, such as t/ in a built checkout of chaos/powerman',
};

const { values, positionals } = parseArgs({
  options: {
    git: { type: 'string' },
    sharness: { type: 'string' },
    waiting: { type: 'string' },
    rounds: { type: 'string' },
    build: { type: 'string', multiple: true, default: [SHTEST] },
  },
  allowPositionals: true,
});
const scratch = mkdtempSync(join(tmpdir(), 'shtest-bench-'));
const folders = {
  scratch,
  git: resolve(values.git ?? ''),
  sharness: resolve(values.sharness ?? ''),
  waiting: resolve(values.waiting ?? ''),
};
const builds = values.build.map((build) => resolve(build));
const mostRounds = Number(values.rounds || Infinity);

try {
  const names = Object.keys(BENCHMARKS);
  const unknown = positionals.find((name) => !names.includes(name));
  if (unknown) throw new Error(`there is no benchmark '${unknown}'; choose from ${names.join(', ')}`);
  if (values.rounds && !/^[1-9]\d*$/.test(values.rounds))
    throw new Error(`ROUNDS must be a number from 1 up, not '${values.rounds}'`);
  // An installation saves its code cache in its first brief run.
  runOnce(BENCHMARKS['start-up'], folders, builds);
  for (const name of positionals.length > 0 ? positionals : names) {
    const { needs } = BENCHMARKS[name];
    if (needs && !values[needs]) console.log(`${name}: not run; give make ${HINTS[needs]}`);
    else take(BENCHMARKS[name], folders, builds, mostRounds);
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
