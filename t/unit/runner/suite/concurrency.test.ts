import t from 'tap';
import { boundsFor, delayByExtraScripts, nextLimit } from '../../../../runner/suite/concurrency.js';

const CORES = [1, 2, 3, 4, 8, 16, 32, 64, 128];
const STEP_MS = 100;
const MB = 2 ** 20;
const IDLE = { ms: STEP_MS, idle: 1, runnerIdle: 1, freeMemory: Infinity, usedMemory: 0, freeProcesses: Infinity };

/** Scripts that each take `steps` periods on a core of their own, and use the share `cpu` of that core. */
const scripts = (count, cpu, steps = 20) => Array.from({ length: count }, (_, n) => ({ cpu, left: steps + (n % 7) }));

/**
 * Simulates a run. `otherWork` is a number of busy cores. Returns the number of scripts that ran in each period.
 * `decide` replaces the scheduler.
 */
function simulate(cores, suite, { otherWork = 0, memory = Infinity, memoryPerScript = 0, decide = nextLimit } = {}) {
  const bounds = boundsFor(cores, Infinity);
  const queue = structuredClone(suite).reverse();
  const counts = [];
  let running = [];
  let limit = bounds.min;
  while (queue.length + running.length > 0) {
    while (running.length < limit && queue.length > 0) running.push(queue.pop());
    counts.push(running.length);
    const demand = running.reduce((sum, { cpu }) => sum + cpu, otherWork);
    const slowdown = Math.max(1, demand / cores);
    for (const script of running) script.left -= 1 / slowdown;
    const usedMemory = running.length * memoryPerScript;
    const load = { ...IDLE, idle: Math.max(0, 1 - demand / cores), usedMemory, freeMemory: memory - usedMemory };
    limit = decide(running.length, load, bounds);
    running = running.filter(({ left }) => left > 0);
  }
  return counts;
}

const onePerCore = (cores, suite) => simulate(cores, suite, { decide: () => cores });

t.test('a waiting suite reaches the cap in three measurements, and stays within it', async (t) => {
  for (const cores of CORES) {
    const cap = Math.min(8 * cores, 256);
    const counts = simulate(cores, scripts(2000, 0.02));
    t.same([counts[0], counts[3], Math.max(...counts)], [cores, cap, cap], `${cores} cores`);
  }
});

t.test('a CPU-bound suite never runs more scripts than cores', async (t) => {
  for (const cores of CORES)
    for (const cpu of [0.92, 1, 4]) t.equal(Math.max(...simulate(cores, scripts(5 * cores, cpu))), cores);
});

t.test('scripts that wait for half of their time settle at two for each core', async (t) => {
  for (const cores of CORES) t.equal(Math.max(...simulate(cores, scripts(10 * cores, 0.5))), 2 * cores);
});

t.test('if scripts leave a fifth of the time idle, just enough are added to fill it', async (t) => {
  for (const cores of CORES) {
    const most = Math.max(...simulate(cores, scripts(10 * cores, 0.8)));
    t.ok(most >= 1.25 * cores && most <= 1.25 * cores + 1, `${most} on ${cores} cores`);
  }
});

t.test('a mixed suite finishes much sooner than with one script for each core', async (t) => {
  for (const cores of CORES) {
    const suite = scripts(40 * cores, 0.02).map((script, n) => (n % 4 === 0 ? { ...script, cpu: 1 } : script));
    const ratio = simulate(cores, suite).length / onePerCore(cores, suite).length;
    t.ok(ratio < (cores < 128 ? 0.45 : 0.55), `${ratio} on ${cores} cores`);
  }
});

t.test('when a waiting suite turns CPU-bound, it returns to one script for each core', async (t) => {
  for (const cores of CORES) {
    const counts = simulate(cores, [...scripts(16 * cores, 0.02), ...scripts(20 * cores, 1)]);
    t.equal(Math.max(...counts.slice(-100)), cores);
  }
});

t.test('only the CPU time that other work leaves is used for extra scripts', async (t) => {
  for (const cores of CORES) {
    t.equal(Math.max(...simulate(cores, scripts(5 * cores, 0.02), { otherWork: cores })), cores);
    t.ok(Math.max(...simulate(cores, scripts(10 * cores, 0.25), { otherWork: cores / 2 })) <= 2 * cores + 1);
  }
});

t.test('extra scripts leave 256 MB of memory free', async (t) => {
  for (const cores of CORES.filter((each) => each <= 64)) {
    const options = { memory: (256 + 3 * cores * 500) * MB, memoryPerScript: 500 * MB };
    const most = Math.max(...simulate(cores, scripts(10 * cores, 0.02), options));
    t.ok(most > cores && most <= 3 * cores, `${most} on ${cores} cores`);
  }
});

t.test('a shortage of memory or processes drops the extra scripts, and a busy runner adds none', async (t) => {
  const next = (load) => nextLimit(6, { ...IDLE, ...load }, { min: 2, max: 16 });
  t.equal(next({}), 12);
  t.equal(next({ freeMemory: 200 * MB }), 2);
  t.equal(next({ freeProcesses: 50 }), 2);
  t.equal(next({ freeProcesses: 8 * 16 }), 8);
  t.equal(next({ runnerIdle: 0.02 }), 6);
});

t.test('the descriptor limit lowers both bounds, but one script can always run', async (t) => {
  t.same(boundsFor(8, 1024), { min: 8, max: 40 });
  t.same(boundsFor(128, 1024), { min: 40, max: 40 });
  t.same(boundsFor(4, 50), { min: 1, max: 1 });
  t.same(boundsFor(384, Infinity), { min: 384, max: 384 });
});

t.test('time counts as lost only while extra scripts run on busy CPUs', async (t) => {
  const delay = (running, idle) => delayByExtraScripts(running, { ...IDLE, idle }, { min: 2, max: 16 });
  t.same([delay(8, 0), delay(8, 0.5), delay(2, 0)], [75, 0, 0]);
});
