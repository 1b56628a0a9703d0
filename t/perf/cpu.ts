// Prints Node's CPU time for each test and each script, and how many cores one runner can keep busy. It needs Linux.
//
// usage: npx tsx t/perf/cpu.ts [--git BUILT_GIT] [--rounds N] [--build SHTEST.cjs]...
//
// All scripts wait for the runner's main thread. If they need N times as much CPU time as that thread does, they can use
// N cores before it is the bottleneck, and it uses one more.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { generate } from './generate.js';
import { median, once, SHTEST, type Work } from './measure.js';
import { BUILT_IN, RUNNER_BENCHMARKS } from './runner.js';

/** Milliseconds of CPU time. `children` is that of the scripts and the programs that they start. */
type Times = Record<'node' | 'mainThread' | 'children', number>;

const { values } = parseArgs({
  options: {
    git: { type: 'string' },
    rounds: { type: 'string', default: '3' },
    build: { type: 'string', multiple: true, default: [SHTEST] },
  },
});
const builds = values.build.map((build) => resolve(build));
const scratch = mkdtempSync(join(tmpdir(), 'shtest-cpu-'));

function times(of: (key: keyof Times) => number): Times {
  return { node: of('node'), mainThread: of('mainThread'), children: of('children') };
}

/** Runs shtest with the arguments in `work.command`, and returns the median times of each build. */
function measure(work: Work, rounds = Number(values.rounds)): Times[] {
  const run = (build: string): Times => {
    const command = ['node', '--require', join(import.meta.dirname, 'cpu-at-exit.cjs'), build, ...work.command];
    return JSON.parse(
      once({ ...work, command })
        .stderr.trim()
        .split('\n')
        .at(-1),
    );
  };
  const samples = Array.from({ length: rounds }, () => builds.map(run));
  return builds.map((_, index) => times((key) => median(samples.map((round) => round[index][key]))));
}

function measureQuick(scripts: number, tests: number): Times[] {
  return measure({ command: ['.'], cwd: generate(scratch, BUILT_IN, scripts, tests, 'quick').cwd });
}

/** Prints a line for each build. */
function print(title: string, withCores: boolean, of: (build: number, key: keyof Times) => number): void {
  builds.forEach((build, index) => {
    const { node, mainThread, children } = times((key) => of(index, key));
    const ms = (time: number): string => `${time.toFixed(time < 10 ? 2 : 0)} ms`;
    const cores = withCores ? `; one runner keeps ${(children / mainThread + 1).toFixed(1)} cores busy` : '';
    const name = builds.length > 1 ? `${title} [${build}]` : title;
    console.log(`${name}: Node ${ms(node)}, its main thread ${ms(mainThread)}, the scripts ${ms(children)}${cores}`);
  });
}

try {
  // The first run also saves the code cache.
  const startUp = measureQuick(1, 1);
  const few = measureQuick(200, 10);
  const moreTests = measureQuick(200, 50);
  const moreScripts = measureQuick(1000, 10);
  const perTest = (build: number, key: keyof Times): number => (moreTests[build][key] - few[build][key]) / (200 * 40);
  const perScript = (build: number, key: keyof Times): number => (moreScripts[build][key] - few[build][key]) / 800;
  print('start-up', false, (build, key) => startUp[build][key]);
  // V8 takes about this many scripts to optimize the runner, so the figures below leave them out.
  print('the first 200 scripts of 10 quick tests', true, (build, key) => few[build][key] - startUp[build][key]);
  print('each quick test', false, perTest);
  print('each script, without its tests', false, (build, key) => perScript(build, key) - 10 * perTest(build, key));
  print('each further script of 10 quick tests', true, perScript);
  if (values.git) {
    const { title, prepare } = RUNNER_BENCHMARKS['git-sample'];
    const sample = measure(prepare({ scratch, git: resolve(values.git), sharness: '', waiting: '' })[0], 1);
    print(title, true, (build, key) => sample[build][key] - startUp[build][key]);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
