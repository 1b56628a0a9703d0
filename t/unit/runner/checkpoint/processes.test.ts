// Which processes belong to a script, and which of them are older than a checkpoint.
import { once } from 'node:events';
import { execa } from 'execa';
import t from 'tap';
import { CheckpointProcesses } from '../../../../runner/checkpoint/processes.js';
import { endFamily, membersOf, send } from '../../../../runner/script/process/family.js';
import { hasProc, OWNERS, readProc } from '../../../../runner/script/process/table.js';

const options = { skip: !hasProc && 'no /proc' };

/** Starts a launcher and its script's shell. `start` runs a command in that shell, and returns the id that it prints. */
function script(t) {
  const owner = `test-${process.pid}-${Math.random()}`;
  const launcher = execa('sh', ['-c', 'sh; :'], { env: { [OWNERS]: owner }, detached: true, reject: false });
  const family = { leader: launcher.pid, owner, spared: [launcher.pid] };
  const started = [];
  t.teardown(async () => {
    await endFamily({ ...family, includes: ({ pid }) => started.includes(pid) }, AbortSignal.abort());
    await launcher;
  });
  async function start(command) {
    launcher.stdin.write(`${command}\n`);
    started.push(Number((await once(launcher.stdout, 'data'))[0]));
    return started.at(-1);
  }
  return { family, start };
}

const SLEEP = `sh -c 'echo $$; exec sleep 60'`;
const idsOf = (processes) => processes.map(({ pid }) => pid).sort();

t.test('a family has the descendants of its shell, and the daemons that name their owner', options, async (t) => {
  const { family, start } = script(t);
  const other = script(t);
  await other.start(`${SLEEP} &`);
  const shell = await start('echo $$');
  const child = await start(`env -i setsid ${SLEEP} &`);
  const daemon = await start(`(setsid ${SLEEP} &)`);
  const anonymous = await start(`(env -i setsid ${SLEEP} &)`);
  t.same(idsOf(membersOf(family)), [shell, child, daemon].sort());
  t.same(idsOf(membersOf({ ...family, owner: undefined })), [shell, child].sort());
  t.same(idsOf(membersOf({ ...family, excludes: ({ pid }) => pid === child })), [shell, daemon].sort());
  t.ok(idsOf(membersOf({ ...family, includes: ({ pid }) => pid === anonymous })).includes(anonymous));
});

t.test('only the processes that are newer than the checkpoint are ended', options, async (t) => {
  const { family, start } = script(t);
  const older = await start(`${SLEEP} &`);
  const processes = new CheckpointProcesses(family, '/no/trash', false);
  await processes.save();
  const newer = await start(`${SLEEP} &`);
  await processes.endNewer(AbortSignal.abort());
  t.equal(readProc(newer), undefined);
  t.same(idsOf(processes.background), [older]);
  t.equal(processes.backgroundEnded(), false);

  send(older, 'SIGKILL');
  await start(`wait ${older}; echo $$`);
  t.equal(processes.backgroundEnded(), true);
});
