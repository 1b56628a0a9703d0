import { execa } from 'execa';
import t from 'tap';
import { interpreterOf } from '../../../../runner/script/process/interpreter.js';
import { readProc, readPs } from '../../../../runner/script/process/table.js';
import { cpuQuota } from '../../../../runner/suite/cores.js';

t.test(
  'ps, which stands in where there is no /proc, tells of a process what /proc does',
  { skip: process.platform !== 'linux' },
  async (t) => {
    const child = execa('sleep', ['60'], { detached: true, reject: false, env: { SHTEST_OWNERS: 'a b' } });
    t.teardown(() => child.kill());
    const known = { pid: child.pid, parent: process.pid, group: child.pid, session: child.pid, command: 'sleep 60' };
    t.same(
      readPs().find(({ pid }) => pid === child.pid),
      { ...known, owners: [] },
    );
    t.same(readProc(child.pid), { ...known, owners: ['a', 'b'] });
  },
);

t.test("a container's CPU quota is the least along its control groups", async (t) => {
  const quota = (files) => cpuQuota((file) => files[file] ?? '');
  t.equal(quota({}), Infinity);
  t.equal(
    quota({ '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1\n', '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n' }),
    Infinity,
  );
  t.equal(
    quota({
      '/proc/self/cgroup': '0::/a/b\n',
      '/sys/fs/cgroup/a/b/cpu.max': 'max 100000\n',
      '/sys/fs/cgroup/a/cpu.max': '150000 100000\n',
    }),
    1.5,
  );
});

t.test('the #! line chooses the interpreter, and --shell replaces only a shell', async (t) => {
  const of = (text, override?) => interpreterOf('x', Buffer.from(text), override, '/bin:/usr/bin');
  t.same(of('echo'), { command: ['/bin/sh'], isShell: true });
  t.same(of('#! /bin/sh -e\n'), { command: ['/bin/sh', '-e'], isShell: true });
  t.same(of('#!/usr/bin/env -S sh -\n'), { command: ['/bin/sh'], isShell: true });
  t.same(of('#!/no/bash\n', 'sh -u'), { command: ['/bin/sh', '-u'], isShell: true });
  t.same(of('#!/bin/cat -n\n', 'sh'), { command: ['/bin/cat', '-n'], isShell: false });
});
