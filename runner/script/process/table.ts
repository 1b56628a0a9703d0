/** The machine's processes: from /proc where there is one, and else from ps. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { execaSync } from 'execa';
import { succeeds } from '../../errors.js';

export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  readonly command: string;
  /** The words of its `OWNERS` variable, if its environment can be read. */
  readonly owners: readonly string[];
}

/** Names the runs and scripts that a process descends from, even after it has left their session. */
export const OWNERS = 'SHTEST_OWNERS';

export const hasProc = existsSync('/proc/self/environ');

export function processIds(): number[] {
  return hasProc ? readdirSync('/proc').map(Number).filter(Boolean) : readPs().map(({ pid }) => pid);
}

/** The live processes, less those that are sure to be older than `since`: an id alone may have been used again. */
export function processesSince(since: number): ProcessInfo[] {
  if (!hasProc) return readPs();
  return processIds().flatMap((pid) => {
    let stamped = 0;
    succeeds(() => (stamped = statSync(`/proc/${pid}`).ctimeMs));
    return (stamped > since && readProc(pid)) || [];
  });
}

export function readProc(pid: number): ProcessInfo | undefined {
  const [state = 'Z', parent, group, session] =
    /\) (.*)/.exec(procFile(pid, 'stat').replace(/\(.*\)/s, '()'))?.[1]?.split(' ') ?? [];
  if (state === 'Z' || state === 'X') return undefined;
  const owners = procFile(pid, 'environ')
    .split('\0')
    .find((entry) => entry.startsWith(`${OWNERS}=`));
  return {
    pid,
    parent: Number(parent),
    group: Number(group),
    session: Number(session),
    command: procFile(pid, 'cmdline').replaceAll('\0', ' ').trim(),
    owners: owners?.slice(OWNERS.length + 1).split(' ') ?? [],
  };
}

function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    // It has just ended, or is another user's.
    return '';
  }
}

export function readPs(): ProcessInfo[] {
  const columns = ['pid', 'ppid', 'pgid', 'stat', 'args'].flatMap((name) => ['-o', `${name}=`]);
  const { stdout = '' } = execaSync('ps', ['-A', ...columns], { reject: false });
  return stdout.split('\n').flatMap((line) => {
    const [, pid, parent, group, state = 'Z', command = ''] =
      /^\s*(\d+)\s+(\d+)\s+(\d+)\s+(\S+)\s*(.*)/.exec(line) ?? [];
    if (state.startsWith('Z')) return [];
    return {
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      session: Number(group),
      command,
      owners: [],
    };
  });
}
