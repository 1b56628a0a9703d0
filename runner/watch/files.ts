import { readlinkSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { watch } from 'chokidar';
import { now } from '../clock.js';
import { errorCode, reasonOf, succeeds } from '../errors.js';
import { realPathOf, resolve } from '../text/paths.js';
import type { IsOwn } from './own-files.js';
import type { WatchTarget } from './targets.js';

/**
 * Changes are batched until none has come for `QUIET_MS`, since one save makes several, but for at most
 * `LONGEST_WAIT_MS`.
 */
const QUIET_MS = 20;
const LONGEST_WAIT_MS = 100;
/** The shorter wait if the only change is to a file that `isUrgent`. */
const URGENT_MS = 5;
/** chokidar drops a change that comes within 50 ms of the one before, so each file is reported again after this time. */
const REPEAT_MS = 60;
/** A file that is being saved is empty for a moment, so an empty file is reported only when it has this age. */
const EMPTY_MS = 300;

export interface FilesOptions {
  readonly isOwn: IsOwn;
  /** Returns whether the user is waiting for the result of a change to this file. */
  isUrgent(path: string): boolean;
  /** Called with the absolute paths of files that were written, created or removed. */
  changed(paths: readonly string[]): void;
  warn(message: string): void;
}

/** Watches files and directories, and reports changes in batches. */
export class Files {
  private readonly targets = new Map<string, WatchTarget>();
  /** The symbolic links among the watched files, by the path that they point to. */
  private readonly links = new Map<string, Set<string>>();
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
      ignored: (file, stats) => {
        if (this.options.isOwn(path, file, stats)) return true;
        if (file === path || stats?.isSymbolicLink()) this.followLink(file);
        return !deep && file !== path && stats?.isDirectory() === true;
      },
    });
    for (const event of ['add', 'change', 'unlink'] as const) watcher.on(event, (file) => this.note(file));
    watcher.on('change', (file) => setTimeout(() => this.note(file), REPEAT_MS));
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

  /** Watches the path that a symbolic link points to. chokidar loses a link for good once its target is removed. */
  private followLink(link: string): void {
    succeeds(() => {
      const target = resolve(realPathOf(dirname(link)), readlinkSync(link));
      this.links.set(target, (this.links.get(target) ?? new Set<string>()).add(link));
      void this.add({ path: target, deep: false });
    });
  }

  private note(path: string): void {
    if (this.batch.size === 0) this.since = now();
    // A set's iterator also visits what is added meanwhile, so this follows a chain of links.
    const paths = new Set([path]);
    for (const each of paths) this.links.get(each)?.forEach((link) => paths.add(link));
    paths.forEach((each) => this.batch.add(each));
    clearTimeout(this.timer);
    const quiet = this.batch.size === 1 && this.options.isUrgent(path) ? URGENT_MS : QUIET_MS;
    this.timer = setTimeout(() => this.flush(), Math.max(0, Math.min(quiet, this.since + LONGEST_WAIT_MS - now())));
  }

  private flush(): void {
    const paths = [...this.batch];
    this.batch.clear();
    const unfinished = paths.filter(isNewlyEmpty);
    for (const path of unfinished) setTimeout(() => this.note(path), QUIET_MS);
    this.options.changed(paths.filter((path) => !unfinished.includes(path)));
  }

  private warnOnce(path: string, reason: string, polling: boolean): void {
    if (this.warnedReasons.has(reason)) return;
    this.warnedReasons.add(reason);
    const consequence = polling ? 'some changes may be missed' : 'polling for changes instead';
    this.options.warn(`cannot watch all of ${path} (${reason}); ${consequence}`);
  }
}

function isNewlyEmpty(path: string): boolean {
  try {
    const { size, ctimeMs } = statSync(path);
    return size === 0 && Math.abs(Date.now() - ctimeMs) < EMPTY_MS;
  } catch {
    return false;
  }
}
