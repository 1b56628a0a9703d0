// Interrupts runs at seeded moments, and checks what each leaves behind. usage: tsx t/perf/interrupt.ts [RUNS]
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import fc from 'fast-check';
import { Parser } from 'tap-parser';
import { readPs } from '../../runner/script/process/table.js';
import { CLEAN_ENV, SHTEST } from './measure.js';

const cwd = mkdtempSync(join(tmpdir(), 'shtest-interrupt-'));
// Every process of these runs has one of the two in its command line.
const nap = `sleep 600.${process.pid}`;
const script = `. ./test-lib.sh
test_expect_success daemon '{ ${nap} & } && test_atexit "kill $!"'
for i in 1 2 3 4 5; do test_expect_success "round $i" 'test_when_finished "rm -f x" && >x && (sleep 0.01 && cat x)'; done
test_done\n`;
for (const folder of ['builtin', 'adopt']) mkdirSync(join(cwd, folder));
for (const name of ['builtin/t1.sh', 'builtin/t2.sh', 'adopt/t1.sh', 'adopt/t2.sh'])
  writeFileSync(join(cwd, name), script);
copyFileSync(join(import.meta.dirname, '../libraries/usual.sh'), join(cwd, 'adopt/test-lib.sh'));
const TESTS = 24;
// No other shtest may run at the same time, or its directories count as leftovers.
const workerDirectories = () => readdirSync('/tmp').filter((name) => name.startsWith('shtest-'));
const olderDirectories = workerDirectories();

const start = () =>
  execa('node', [SHTEST, '-j2', 'builtin', 'adopt'], {
    cwd,
    env: CLEAN_ENV,
    extendEnv: false,
    reject: false,
  });

function faultsOf({ stdout, exitCode, signal }, sent) {
  const { count, pass, plan, ok } = Parser.parse(`${stdout}\n`, { strict: true }).find(
    ([name]) => name === 'complete',
  )[1];
  const finished = pass === TESTS && ok;
  const left = [
    ...readPs()
      .map(({ command }) => command)
      .filter((command) => command.includes(nap) || command.includes(cwd)),
    ...workerDirectories().filter((name) => !olderDirectories.includes(name)),
    ...readdirSync(cwd, { recursive: true }).filter((name) => /\.lock$|\.tmp$/.test(name)),
  ];
  return [
    ...left.map((what) => `left ${what}`),
    ...(signal === sent || exitCode === 128 + constants.signals[sent] || (exitCode === 0 && finished)
      ? []
      : [`exited with ${exitCode}`]),
    ...(stdout === '' || (plan.end === count && ok === finished) ? [] : ['its TAP is cut off, or green']),
  ];
}

const { durationMs } = await start();
const moments = fc.tuple(fc.noBias(fc.nat(Math.round(durationMs))), fc.constantFrom('SIGINT', 'SIGTERM', 'SIGHUP'));
const runs = fc.sample(moments, { seed: 117, numRuns: Number(process.argv[2] ?? 200) });
let faulty = 0;
let midway = 0;
for (const [ms, signal] of runs) {
  const run = start();
  await sleep(ms);
  run.kill(signal);
  const result = await run;
  const faults = faultsOf(result, signal);
  if (result.stdout.includes('interrupted by')) midway++;
  if (faults.length > 0) console.log(`${++faulty}. ${signal} at ${ms} ms: ${faults.join('; ')}`);
}
console.log(`${runs.length} runs, ${midway} cut short in mid-run, ${faulty} with a fault`);
rmSync(cwd, { recursive: true });
process.exit(faulty > 0 ? 1 : 0);
