/** Tells the processes that an experiment has started from those that the script had before. */
import { readdirSync, readlinkSync } from 'node:fs';
import { succeeds } from '../errors.js';
import { endFamily, type Family, membersOf, send } from '../script/process/family.js';
import { hasProc, processIds, type ProcessInfo, readProc } from '../script/process/table.js';

export class Processes {
  /** Those that were there before the test: the script's shell, and any daemons. */
  older: readonly ProcessInfo[] = [];
  /** Each process of the machine when last looked at, if it is the script's. To read them all each time would cost more than most tests. */
  private seen = new Map<number, ProcessInfo | undefined>();

  /** `shared` says that other scripts are running too. */
  constructor(
    private readonly family: Family,
    private readonly trash: string | undefined,
    private readonly shared: boolean,
  ) {}

  testBegins(): void {
    this.older = this.members();
  }

  get hasDaemon(): boolean {
    return this.older.length > 1;
  }

  /** Whether the shell keeps a file of the trash directory open, which no copy can stand in for. */
  shellHoldsFile(): boolean {
    const shell = this.older.find(({ parent }) => parent === this.family.leader);
    return shell !== undefined && openFiles(shell.pid).some((path) => this.isInTrash(path));
  }

  signalNewer(signal: NodeJS.Signals): void {
    for (const { pid } of this.newer()) send(pid, signal);
  }

  /** Ends what an experiment has left running. */
  async endNewer(hurry: AbortSignal): Promise<void> {
    const newer = this.newer().map(({ pid }) => pid);
    if (newer.length === 0) return;
    const others = this.members().flatMap(({ pid }) => (newer.includes(pid) ? [] : pid));
    await endFamily({ ...this.family, strays: newer, spared: [...this.family.spared, ...others] }, hurry);
  }

  private newer(): ProcessInfo[] {
    const { older, family } = this;
    const daemons = new Set(older.flatMap(({ pid, parent }) => (parent === family.leader ? [] : pid)));
    const isWorker = ({ parent, command }: ProcessInfo): boolean =>
      daemons.has(parent) && !older.some((each) => each.parent === family.leader && each.command === command);
    return this.members().filter(
      (each) => !older.some(({ pid }) => pid === each.pid) && !isWorker(each) && !this.mayServeOthers(each),
    );
  }

  /** As gpg-agent does. It is ended with the run. */
  private mayServeOthers({ pid, session, command }: ProcessInfo): boolean {
    if (!this.shared || !hasProc || session === this.family.leader) return false;
    return !command.includes(this.trash ?? '\0') && !this.usesTrash(pid);
  }

  /** A daemon may have lost the script's word with its environment, as one does that sets its own title. */
  private hasStrayed({ pid, parent, session, owners }: ProcessInfo): boolean {
    if (owners.length > 0 || (session !== pid && readProc(session))) return false;
    return (parent === 1 || /systemd --user/.test(readProc(parent)?.command ?? '')) && this.usesTrash(pid);
  }

  private usesTrash(pid: number): boolean {
    return [...openFiles(pid), linkAt(`/proc/${pid}/cwd`)].some((path) => this.isInTrash(path));
  }

  private isInTrash(path: string): boolean {
    return this.trash !== undefined && `${path}/`.startsWith(`${this.trash}/`);
  }

  private members(): ProcessInfo[] {
    const { leader, owner, spared } = this.family;
    if (!hasProc) return membersOf(this.family);
    const isOurs = ({ pid, parent, session, owners }: ProcessInfo): boolean =>
      !spared.includes(pid) && (parent === leader || session === leader || owners.some((word) => word === owner));
    const look = (pid: number): ProcessInfo | undefined => {
      const found = this.seen.has(pid) && !this.seen.get(pid) ? undefined : readProc(pid);
      return found && (isOurs(found) || this.hasStrayed(found)) ? found : undefined;
    };
    this.seen = new Map(processIds().map((pid) => [pid, look(pid)]));
    return [...this.seen.values()].flatMap((each) => each ?? []);
  }
}

function openFiles(pid: number): string[] {
  let descriptors: string[] = [];
  succeeds(() => (descriptors = readdirSync(`/proc/${pid}/fd`)));
  return descriptors.map((descriptor) => linkAt(`/proc/${pid}/fd/${descriptor}`));
}

function linkAt(path: string): string {
  let target = '';
  succeeds(() => (target = readlinkSync(path)));
  return target;
}
