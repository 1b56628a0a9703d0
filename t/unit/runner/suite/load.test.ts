import t from 'tap';
import { cpuLimits } from '../../../../runner/suite/cgroups.js';
import { descriptorLimit, loadSampler } from '../../../../runner/suite/load.js';

const GROUP = '/sys/fs/cgroup';

/** Measures one second on a fake machine. `files` returns its files at second 0 and at second 1. */
function measure(cores, files, overrides = () => ({})) {
  let second = 0;
  const sample = loadSampler({
    read: (file) => String(files(second)[file] ?? ''),
    now: () => second * 1000,
    cores: () => cores,
    cpus: () => overrides(second).cpus ?? [],
    freeMemory: () => 8000,
    runnerIdleMs: () => second * 250,
  });
  second = 1;
  return sample();
}

/** Returns /proc/stat for CPUs that are idle for the given percentages of the time. */
const stat = (second, percentages) => ({
  '/proc/stat': ['cpu  1 1 1 999 9', ...percentages.map((idle, n) => `cpu${n} 1 1 1 ${idle * second} 9`)].join('\n'),
});

t.test('only the idle time of the CPUs in the cpuset counts', async (t) => {
  const files = (list, idle) => (second) => ({
    ...stat(second, idle),
    '/proc/self/status': `Cpus_allowed:\t1a\nCpus_allowed_list:\t${list}\n`,
  });
  t.has(measure(3, files('1,3-4', [100, 0, 100, 50, 100])), { ms: 1000, idle: 0.5, runnerIdle: 0.25 });
  t.has(measure(2, files('6-7', [100, 50])), { idle: 0.75 }, 'renumbered in a container');
});

t.test('a CPU quota limits the idle time, in cgroup v1 and v2', async (t) => {
  const v1 = (second) => ({
    ...stat(second, Array(8).fill(80)),
    '/proc/self/cgroup': '5:cpuset:/other\n4:cpu,cpuacct:/job\n0::/\n',
    [`${GROUP}/cpu/cpu.cfs_quota_us`]: '-1\n',
    [`${GROUP}/cpu/cpu.cfs_period_us`]: '100000\n',
    [`${GROUP}/cpu/job/cpu.cfs_quota_us`]: '200000\n',
    [`${GROUP}/cpu/job/cpu.cfs_period_us`]: '100000\n',
    [`${GROUP}/cpuacct/job/cpuacct.usage`]: second * 1.5e9,
  });
  const v2 = (second) => ({
    ...stat(second, Array(8).fill(80)),
    '/proc/self/cgroup': '0::/a/b\n',
    [`${GROUP}/a/b/cpu.max`]: 'max 100000\n',
    [`${GROUP}/a/cpu.max`]: '200000 100000\n',
    [`${GROUP}/a/cpu.stat`]: `usage_usec ${second * 1.5e6}\nuser_usec 1\n`,
  });
  for (const files of [v1, v2]) {
    t.same(
      cpuLimits((file) => files(0)[file] ?? '').map(({ max }) => max),
      [2],
    );
    t.equal(measure(8, files).idle, 0.25);
    t.equal(measure(8, (second) => ({ ...files(second), ...stat(second, Array(8).fill(0)) })).idle, 0, 'a busy host');
  }
  t.equal(measure(8, (second) => ({ ...v2(second), [`${GROUP}/a/cpu.stat`]: '' })).idle, 0, 'unknown usage');
});

t.test('memory and process limits count, and cached files do not', async (t) => {
  const v1 = (second) => ({
    '/proc/self/cgroup': '8:pids:/docker/x\n4:memory:/docker/x\n',
    [`${GROUP}/memory/docker/memory.limit_in_bytes`]: '9223372036854771712\n',
    [`${GROUP}/memory/memory.limit_in_bytes`]: 1000,
    [`${GROUP}/memory/memory.usage_in_bytes`]: 800 + 100 * second,
    [`${GROUP}/memory/memory.stat`]: 'inactive_file 1\ntotal_inactive_file 500\n',
    [`${GROUP}/pids/pids.max`]: 100,
    [`${GROUP}/pids/pids.current`]: 30,
  });
  const v2 = (second) => ({
    '/proc/self/cgroup': '0::/\n',
    [`${GROUP}/memory.max`]: 'max\n',
    [`${GROUP}/memory.high`]: 1000,
    [`${GROUP}/memory.current`]: 800 + 100 * second,
    [`${GROUP}/memory.stat`]: 'anon 1\ninactive_file 500\n',
    [`${GROUP}/pids.max`]: 100,
    [`${GROUP}/pids.current`]: 30,
  });
  for (const files of [v1, v2]) t.has(measure(1, files), { freeMemory: 600, usedMemory: 100, freeProcesses: 70 });
});

t.test('without /proc, the load comes from Node, and an unknown load counts as busy', async (t) => {
  const cpus = (second) => ({ cpus: [1000, 0].map((idle) => ({ times: { idle: idle * second } })) });
  t.has(
    measure(2, () => ({}), cpus),
    { idle: 0.5, freeMemory: 8000, freeProcesses: Infinity },
  );
  t.equal(measure(2, () => ({})).idle, 0);
});

t.test('the descriptor limit comes from /proc, or else from the shell', async (t) => {
  t.equal(
    descriptorLimit(() => 'Max processes   7   7\nMax open files     1024      4096   files\n'),
    1024,
  );
  t.ok(Number.isFinite(descriptorLimit()));
  t.equal(
    descriptorLimit(() => ''),
    descriptorLimit(),
  );
});
