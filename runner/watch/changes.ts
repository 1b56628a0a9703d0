import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { relative } from '../text/paths.js';
import { findConfig, forgetConfigs } from '../cli/config.js';
import { reasonOf, succeeds } from '../errors.js';
import { findScripts } from '../suite/discover.js';
import { TestWrites } from './test-writes.js';
import { Files, type FilesOptions } from './files.js';
import type { IsOwn } from './own-files.js';
import { presentScripts, type Scope, scopeOf } from './scope.js';
import { isHelper, Sources } from './sources.js';

export interface Change {
  /** The absolute path. */
  readonly file: string;
  /** True for a file that tests run or read. False for a script, a configuration file, or shell code to be sourced. */
  readonly isProgramOrData: boolean;
}

export interface ChangesOptions {
  /** The paths from the command line. */
  readonly paths: readonly string[];
  /** The programs from the command line. */
  readonly programs: readonly string[];
  readonly isOwn: IsOwn;
  readonly isUrgent: FilesOptions['isUrgent'];
  /** Called with the scripts to run, and the changed files that caused it. */
  rerun(scripts: readonly string[], changes: readonly Change[]): void;
  warn(message: string): void;
}

/** Works out which scripts to rerun when files change. */
export class Changes {
  readonly sources = new Sources((file) => this.files.addFile(file));
  readonly testWrites: TestWrites;
  private readonly files: Files;
  /** The last seen inode, size and time of each file. The watcher may report one write twice. */
  private readonly stamps = new Map<string, string>();
  private scope: Scope | undefined;
  private others: readonly string[] = [];
  /** The warnings from the last search for scripts, which are not repeated. */
  private complaints = new Set<string>();
  private turn: Promise<void> = Promise.resolve();

  constructor(private readonly options: ChangesOptions) {
    const { isOwn, isUrgent, warn } = options;
    this.testWrites = new TestWrites((key) =>
      warn(`the tests seem to write to ${relative('.', key) || '.'}, so changes there during a run are now ignored`),
    );
    this.files = new Files({
      isOwn,
      isUrgent,
      warn,
      changed: (files) => void (this.turn = this.turn.then(() => this.consider(files))),
    });
  }

  get scripts(): string[] {
    return [...(this.scope?.scripts.values() ?? [])];
  }

  /** What is watched besides the scripts and their sourced files. */
  get otherNames(): readonly string[] {
    return this.scope?.names ?? [];
  }

  /** Finds the scripts and starts watching. Throws if a path has no script. */
  async start(): Promise<void> {
    await this.scan(await findScripts(this.options.paths, findConfig));
    for (const file of this.scope?.scripts.keys() ?? []) this.sources.track(file);
  }

  /** Also watches these scripts, even if the paths on the command line do not include them. */
  async include(scripts: readonly string[]): Promise<void> {
    const known = new Set(this.scripts);
    this.others = scripts.filter((script) => !known.has(script));
    if (this.others.length > 0) await this.scan([...known]);
  }

  private async scan(scripts: readonly string[]): Promise<void> {
    const { paths, programs } = this.options;
    const scope = await scopeOf(paths, [...scripts, ...this.others.filter((path) => existsSync(path))], programs);
    this.scope = scope;
    await Promise.all(scope.targets.map((target) => this.files.add(target)));
    for (const file of scope.configFiles) {
      this.sources.track(file);
      this.files.addFile(file);
    }
  }

  private async rescan(): Promise<void> {
    const complaints = new Set<string>();
    const complain = (error: unknown): void => void complaints.add(reasonOf(error));
    await this.scan(await presentScripts(this.options.paths, complain)).catch(complain);
    for (const complaint of complaints) if (!this.complaints.has(complaint)) this.options.warn(complaint);
    this.complaints = complaints;
  }

  private async consider(files: readonly string[]): Promise<void> {
    const { sources, scope: before } = this;
    if (!before) return;
    const isConfig = (file: string): boolean => basename(file) === 'shtest.yaml';
    const isText = (file: string): boolean => sources.tracks(file) || isConfig(file);
    const touched = files.filter((file) => (isText(file) ? sources.differs(file) : this.hasChangedOnDisk(file)));
    if (touched.some(isConfig)) forgetConfigs();
    if (touched.some((file) => !before.scripts.has(file) || !existsSync(file))) await this.rescan();
    const scope = this.scope ?? before;
    // The configuration is invalid, and a warning has said so. No script could run.
    if (scope === before && touched.some(isConfig)) return;

    const fresh = [...scope.scripts.keys()].filter((file) => !before.scripts.has(file));
    fresh.forEach((file) => sources.track(file));
    const due = new Set<string>();
    const causes = [...new Set([...touched, ...fresh])].filter((file) => {
      const all = isConfig(file) || scope.rerunsAll(file) || before.rerunsAll(file);
      const own = scope.scripts.get(file);
      const users = all ? this.scripts : isText(file) || isHelper(file) ? sources.usersOf(file, this.scripts) : [];
      const scripts = own === undefined ? users : [own, ...users];
      if (
        scripts.length === 0 ||
        this.testWrites.isWrittenByTest(file, isText(file) ? file : dirname(file), changedAt(file))
      )
        return false;
      scripts.forEach((script) => due.add(script));
      return true;
    });
    const mayBeSourced = (file: string): boolean => isText(file) || (isHelper(file) && !isExecutable(file));
    const changes = causes.map((file) => ({ file, isProgramOrData: !mayBeSourced(file) }));
    if (due.size > 0) this.options.rerun([...due], changes);
  }

  private hasChangedOnDisk(file: string): boolean {
    let stamp = '';
    succeeds(() => {
      const { ino, size, mtimeMs } = statSync(file);
      stamp = `${ino} ${size} ${mtimeMs}`;
    });
    const differs = stamp !== this.stamps.get(file);
    this.stamps.set(file, stamp);
    return differs;
  }
}

function isExecutable(file: string): boolean {
  return succeeds(() => accessSync(file, constants.X_OK));
}

/** Returns when a file last changed. For a deleted file, returns when its directory did. */
function changedAt(path: string): number {
  try {
    return statSync(path).ctimeMs;
  } catch {
    return dirname(path) === path ? Date.now() : changedAt(dirname(path));
  }
}
