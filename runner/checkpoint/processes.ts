/** Divides a script's processes into those that existed at a checkpoint and those that were started after it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../clock.js';
import { endFamily, type Family, membersOf, send } from '../script/process/family.js';
import {
  contextSwitchesOf,
  directoryOf,
  hasProc,
  openFiles,
  type ProcessInfo,
  readProc,
} from '../script/process/table.js';

/** How long to wait for a new background process to exit before a checkpoint: if it is sleeping, and if it is busy. */
const SETTLE_MS = { sleeping: 200, busy: 2000 };
const POLL_MS = 5;
const STOP_POLL_MS = 100;
/** How long a test's clean-up may take after the test has been told to stop. */
const CLEAN_UP_MS = 1000;

export class CheckpointProcesses {
  /** The processes that existed at the checkpoint: the script's shell, and those in the background. */
  older: readonly ProcessInfo[] = [];
  private readonly family: Family;
  /** The context switches of each process in the background, at the checkpoint. */
  private switches = new Map<number, number | undefined>();

  /** `isolated` says that this process and its script have a PID namespace of their own. */
  constructor(
    family: Family,
    private readonly trash: string,
    isolated: boolean,
  ) {
    this.family = {
      ...family,
      spared: [...family.spared, 1, process.pid],
      includes: isolated ? ({ parent }) => parent === 1 : (each) => this.isLostDaemon(each),
    };
  }

  /** The daemons and jobs that existed at the checkpoint, without the processes that they have started. */
  get background(): ProcessInfo[] {
    const { leader } = this.family;
    const others = this.older.filter(({ parent }) => parent !== leader);
    return others.filter(({ parent }) => !others.some(({ pid }) => pid === parent));
  }

  /** Records the script's processes. First it waits briefly for those that have just started, which may soon exit. */
  async save(): Promise<void> {
    await this.settle();
    const others = this.older.filter(({ parent }) => parent !== this.family.leader);
    this.switches = new Map(others.map(({ pid }) => [pid, contextSwitchesOf(pid)]));
  }

  /** Returns false if every process in the background has been asleep since the checkpoint. */
  backgroundMayHaveRun(): boolean {
    const isUnchanged = ([pid, before]: [number, number | undefined]): boolean =>
      before !== undefined && before === contextSwitchesOf(pid) && !readProc(pid)?.busy;
    return ![...this.switches].every(isUnchanged);
  }

  private async settle(): Promise<void> {
    const known = new Set(this.older.map(({ pid }) => pid));
    const start = now();
    for (;;) {
      this.older = membersOf(this.family);
      if (this.background.every(({ pid }) => known.has(pid))) return;
      const busy = this.older.some((each) => each.busy && !known.has(each.pid));
      if (now() - start > SETTLE_MS[busy ? 'busy' : 'sleeping']) return;
      await sleep(POLL_MS);
    }
  }

  /**
   * Finds the nested subshells that the script's shell has started since `save`. Kills the outer one, so that the shell
   * stops waiting for them, and counts the inner one as older than the checkpoint. Returns the inner one's id.
   */
  detachSubshell(): number | undefined {
    const subshells = membersOf(this.newer()).filter(({ command }) => command === this.shell?.command);
    const inner = subshells.find(({ parent }) => subshells.some(({ pid }) => pid === parent));
    for (const { pid } of subshells) if (pid !== inner?.pid) send(pid, 'SIGKILL');
    if (inner) this.older = [...this.older, inner];
    return inner?.pid;
  }

  /** Returns whether one of the `background` processes has ended since the checkpoint. */
  backgroundEnded(): boolean {
    const { background } = this;
    const live = background.length > 0 ? membersOf(this.family) : [];
    return background.some(({ pid }) => !live.some((each) => each.pid === pid));
  }

  /** Returns whether a process is alive and belongs to the script. */
  isAlive(pid: number | undefined): boolean {
    return pid !== undefined && membersOf(this.family).some((each) => each.pid === pid);
  }

  /** Kills a process of the script, with its descendants. */
  async kill(pid: number | undefined): Promise<void> {
    if (this.isAlive(pid)) await endFamily({ spared: [], includes: (each) => each.pid === pid }, AbortSignal.abort());
  }

  /** Returns whether the script's shell has a file of the trash directory open, as after `exec 9>log`. */
  shellHasOpenFile(onlyWritable = false): boolean {
    const { shell } = this;
    return shell !== undefined && openFiles(shell.pid, onlyWritable).some((path) => this.isInTrash(path));
  }

  /** Returns whether the script's shell has one of these files open. Without /proc, it assumes so. */
  shellMayHaveOpen(files: readonly string[]): boolean {
    const { shell } = this;
    return files.some((file) => !hasProc || !shell || openFiles(shell.pid).includes(file));
  }

  /**
   * Polls a condition. Once it is true, the processes that were started after the checkpoint get SIGTERM, and later
   * SIGKILL. Returns a function that ends the polling.
   */
  stopNewerWhen(condition: () => boolean): () => void {
    let stoppedAt: number | undefined;
    const signal = (name: NodeJS.Signals): void => membersOf(this.newer()).forEach(({ pid }) => send(pid, name));
    const poll = setInterval(() => {
      if (stoppedAt === undefined && condition()) {
        stoppedAt = now();
        signal('SIGTERM');
      } else if (stoppedAt !== undefined && now() - stoppedAt > CLEAN_UP_MS) signal('SIGKILL');
    }, STOP_POLL_MS);
    return () => clearInterval(poll);
  }

  /** Ends the processes that were started after the checkpoint. */
  async endNewer(hurry: AbortSignal): Promise<void> {
    await endFamily(this.newer(), hurry);
  }

  private get shell(): ProcessInfo | undefined {
    return this.older.find(({ parent }) => parent === this.family.leader);
  }

  /**
   * Describes the processes that were started after the checkpoint. A new child of an older daemon belongs to that
   * daemon, unless it is a subshell of the script.
   */
  private newer(): Family {
    const { family, shell } = this;
    const older = this.older.map(({ pid }) => pid);
    return {
      ...family,
      spared: [...family.spared, ...older],
      excludes: ({ parent, command }) => older.includes(parent) && parent !== shell?.pid && command !== shell?.command,
    };
  }

  /** Recognises a daemon that has no parent and no `SHTEST_OWNERS` by its use of the trash directory. */
  private isLostDaemon({ pid, parent, session, owners }: ProcessInfo): boolean {
    if (owners.length > 0 || (session !== pid && readProc(session))) return false;
    const isOrphan = parent === 1 || /systemd --user/.test(readProc(parent)?.command ?? '');
    return isOrphan && [...openFiles(pid), directoryOf(pid)].some((path) => this.isInTrash(path));
  }

  private isInTrash(path: string): boolean {
    return `${path}/`.startsWith(`${this.trash}/`);
  }
}
