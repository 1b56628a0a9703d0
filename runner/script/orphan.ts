/** The program that stops a script and cleans up after the runner was killed with SIGKILL. The launcher starts it. */
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { succeeds } from '../errors.js';
import type { OrphanPlan } from './workers.js';
import { endFamily, membersOf } from './process/family.js';
import { askToStop } from './process/shell.js';
import { removeAside } from './trash/aside.js';
import { restore } from './trash/displace.js';
import { markKept } from './trash/kept.js';
import { releaseLock } from './trash/lock.js';
import { emptyTemporary, removeTemporary, removeTree } from './trash/remove.js';
import { removeMade } from './trash/trash.js';

const TICK_MS = 50;
const TICKS = 40;

async function main([owner, directory = '', launcher]: readonly string[]): Promise<void> {
  let plan: OrphanPlan = {};
  succeeds(() => (plan = JSON.parse(readFileSync(`${directory}/plan`, 'utf8').split('\n')[0] ?? '')));
  const family = { leader: Number(launcher), spared: [process.pid, Number(launcher)], since: 0 };
  // With the FIFOs removed, the shell writes to plain files and reads end of file, so it never blocks.
  emptyTemporary(directory);
  askToStop(family, 'SIGTERM', plan.takenOver ? directory : undefined);
  for (let tick = 0; tick < TICKS && membersOf(family).length > 0; tick++) await sleep(TICK_MS);
  await endFamily({ ...family, owner }, AbortSignal.abort());
  if (plan.aside) await removeAside(plan.aside).catch(() => undefined);
  await Promise.allSettled(plan.temporaries?.map(removeTree) ?? []);
  if (plan.trash && plan.discard) await removeMade(plan.trash).catch(() => undefined);
  if (plan.trash && plan.script) markKept(plan.trash, plan.script);
  for (const each of plan.displaced ?? []) restore(each, plan.script ?? '');
  if (plan.lock) releaseLock(plan.lock);
  removeTemporary(directory);
}

void main(process.argv.slice(2));
