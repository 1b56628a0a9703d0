// Reruns one test of Git many times from its checkpoint, and prints what shtest uses as it goes. It needs /proc.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execaSync } from 'execa';
import { membersOf } from '../../runner/script/process/family.js';
import { openFiles } from '../../runner/script/process/table.js';
import { copyTests, IDLE, median, startFocus } from './watched-git.js';

const SCRIPT = 't3404-rebase-interactive.sh';
const FIRST_LINE = /^test_expect_success 'no changes are a nop' '\n/m;
const ROWS = 5;
/** Makes shtest print the size of its live objects on SIGUSR2. Its resident size also depends on when V8 collects. */
const PRINT_HEAP = 'process.on("SIGUSR2", () => (gc(), console.error("heap", process.memoryUsage().heapUsed)))';

const [git, count = '200'] = process.argv.slice(2);
if (!git) throw new Error('usage: tsx t/perf/focus-leaks.ts GIT [RERUNS]');
const cwd = copyTests(git);
const path = join(cwd, SCRIPT);
const text = readFileSync(path, 'utf8');
/** The test writes a commit, leaves a job running and fails, so that each rerun has something to clean up. */
const edit = (round: number): void =>
  writeFileSync(path, text.replace(FIRST_LINE, `$&test_commit c${round} && { sleep 60 & } && test ${round} = x &&\n`));

function usage(pid: number): string {
  const megabytes = (each: number): number =>
    Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${each}/status`, 'utf8'))[1]) / 1024;
  const owner = membersOf({ leader: pid, spared: [pid, process.pid] })
    .flatMap(({ owners }) => owners)
    .at(-1);
  const others = membersOf({ owner, spared: [pid] }).map((each) => each.pid);
  const temporaries = new Set(openFiles(pid).flatMap((file) => /^(.*\/shtest-\w+)\/messages$/.exec(file)?.[1] ?? []));
  const kilobytes = /(\d+)\s+total/.exec(execaSync('du', ['-skc', cwd, ...temporaries]).stdout)[1];
  const shells = others.reduce((sum, each) => sum + megabytes(each), 0);
  return [
    `Node ${megabytes(pid).toFixed(0)} MB with ${readdirSync(`/proc/${pid}/fd`).length} open files`,
    `${others.length} other processes with ${shells.toFixed(1)} MB`,
    `${kilobytes} KB on disk`,
  ].join(', ');
}

edit(0);
const watch = startFocus(cwd, `${SCRIPT}:${text.slice(0, FIRST_LINE.exec(text).index).split('\n').length}`, [
  '--expose-gc',
  `--import=data:text/javascript,${PRINT_HEAP}`,
]);
try {
  await watch.until(IDLE);
  let times = [];
  for (let round = 1; round <= Number(count); round++) {
    await sleep(70);
    const saved = performance.now();
    edit(round);
    times.push((await watch.until(/FAIL .*from a checkpoint/)).at - saved);
    await watch.until(IDLE);
    if (round > 1 && round % Math.ceil(Number(count) / ROWS) !== 0) continue;
    process.kill(watch.pid, 'SIGUSR2');
    const heap = (Number((await watch.until(/heap (\d+)\n/)).match[1]) / 2 ** 20).toFixed(1);
    console.log(
      `after ${round}: live heap ${heap} MB, ${usage(watch.pid)}; median rerun ${median(times).toFixed(0)} ms`,
    );
    times = [];
  }
} finally {
  await watch.stop();
}
