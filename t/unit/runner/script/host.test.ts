import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import t from 'tap';
import { interpreterOf } from '../../../../runner/script/process/interpreter.js';
import { readProc, readPs } from '../../../../runner/script/process/table.js';

t.test(
  'ps, which is used where there is no /proc, gives the same facts about a process',
  { skip: process.platform !== 'linux' },
  async (t) => {
    const child = execa('sleep', ['60'], { detached: true, reject: false, env: { SHTEST_OWNERS: 'a b' } });
    t.teardown(() => child.kill());
    while (readProc(child.pid).busy) await sleep(10);
    const known = {
      busy: false,
      pid: child.pid,
      parent: process.pid,
      group: child.pid,
      session: child.pid,
      command: 'sleep 60',
    };
    t.same(
      readPs().find(({ pid }) => pid === child.pid),
      { ...known, owners: [] },
    );
    t.same(readProc(child.pid), { ...known, owners: ['a', 'b'] });
  },
);

t.test('the #! line chooses the interpreter, and --shell replaces only a shell', async (t) => {
  const of = (text, override?) => {
    const { command, isShell } = interpreterOf('x', Buffer.from(text), override, '/bin:/usr/bin');
    return { command, isShell };
  };
  t.same(of('echo'), { command: ['/bin/sh'], isShell: true });
  t.same(of('#! /bin/sh -e\n'), { command: ['/bin/sh', '-e'], isShell: true });
  t.same(of('#!/usr/bin/env -S sh -\n'), { command: ['/bin/sh'], isShell: true });
  t.same(of('#!/no/bash\n', 'sh -u'), { command: ['/bin/sh', '-u'], isShell: true });
  t.same(of('#!/bin/cat -n\n', 'sh'), { command: ['/bin/cat', '-n'], isShell: false });
});
