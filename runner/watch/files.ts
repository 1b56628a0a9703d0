import { dirname } from 'node:path';
import { watch } from 'chokidar';
import { now } from '../clock.js';
import { errorCode, reasonOf } from '../errors.js';
import type { IsOwn } from './own-files.js';
import type { WatchTarget } from './targets.js';

/**
 * Changes are batched until none has come for `QUIET_MS`, since one save makes several, but for at most
 * `LONGEST_WAIT_MS`.
 */
const QUIET_MS = 20;
const LONGEST_WAIT_MS = 100;

export interface FilesOptions {
  readonly isOwn: IsOwn;
  /** Called with the absolute paths of files that were written, created or removed. */
  changed(paths: readonly string[]): void;
  warn(message: string): void;
}

/** Watches files and directories, and reports changes in batches. */
export class Files {
  private readonly targets = new Map<string, WatchTarget>();
  private readonly batch = new Set<string>();
  private readonly warnedReasons = new Set<string>();
  private since = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly options: FilesOptions) {}

  /** Starts watching a path. Resolves once the watcher is ready. */
  async add(target: WatchTarget): Promise<void> {
    const { path, deep } = target;
    const known = this.targets.get(path);
    if (known && (known.deep || !deep)) return;
    this.targets.set(path, target);
    await this.watch(target, false);
  }

  private async watch(target: WatchTarget, polling: boolean): Promise<void> {
    const { path, deep } = target;
    const watcher = watch(path, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      usePolling: polling,
      // chokidar's `depth` counts from the nearest directory that exists, so it would lose one that is created again.
      ignored: (file, stats) =>
        this.options.isOwn(path, file, stats) || (!deep && file !== path && stats?.isDirectory() === true),
    });
    for (const event of ['add', 'change', 'unlink'] as const) watcher.on(event, (file) => this.note(file));
    let fallback: Promise<void> | undefined;
    await new Promise<void>((ready) => {
      watcher.once('ready', ready);
      watcher.on('error', (error) => {
        this.warnOnce(path, errorCode(error) ?? reasonOf(error), polling);
        // The system has a limit on watches. Polling needs none.
        if (!polling) fallback ??= this.watch(target, true);
      });
    });
    await fallback;
  }

  /**
   * Watches a file that has already been read. It is reported once, in case it changed before the watcher was ready.
   */
  addFile(path: string): void {
    if (this.targets.has(dirname(path)) || this.targets.has(path)) return;
    void this.add({ path, deep: false }).then(() => this.note(path));
  }

  private note(path: string): void {
    if (this.batch.size === 0) this.since = now();
    this.batch.add(path);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), Math.max(0, Math.min(QUIET_MS, this.since + LONGEST_WAIT_MS - now())));
  }

  private flush(): void {
    const paths = [...this.batch];
    this.batch.clear();
    this.options.changed(paths);
  }

  private warnOnce(path: string, reason: string, polling: boolean): void {
    if (this.warnedReasons.has(reason)) return;
    this.warnedReasons.add(reason);
    const consequence = polling ? 'some changes may be missed' : 'polling for changes instead';
    this.options.warn(`cannot watch all of ${path} (${reason}); ${consequence}`);
  }
}
