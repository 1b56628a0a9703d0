import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { resolve } from '../text/paths.js';
import { succeeds } from '../errors.js';
import type { Sourced } from '../language.js';
import type { Reporter, RunEvent } from '../report/events.js';
import type { Job } from '../script/job.js';
import { inspectScript } from '../script/verdicts/lint.js';
import { contains } from './targets.js';

/** Tracks which files each script sources, and a hash of each file's content. */
export class Sources implements Reporter {
  /** The hash of each file's content, keyed by its absolute path. */
  private readonly digests = new Map<string, string | undefined>();
  /** The files that each script sources, keyed by the script's path as it is reported. */
  private readonly sourced = new Map<string, Sourced>();
  /** The scripts that each configuration file applies to, by the file's absolute path. */
  private readonly configured = new Map<string, Set<string>>();

  /** `found` is called with each file that a script sources. */
  constructor(private readonly found: (file: string) => void) {}

  track(file: string): void {
    if (!this.digests.has(file)) this.digests.set(file, digestOf(file));
  }

  tracks(file: string): boolean {
    return this.digests.has(file);
  }

  /** Returns whether a file's content has changed since the last call. A new file counts as changed. */
  differs(file: string): boolean {
    const before = this.digests.get(file);
    const digest = digestOf(file);
    this.digests.set(file, digest);
    return digest !== before;
  }

  knows(script: string): boolean {
    return this.sourced.has(script);
  }

  /** Learns a script's sourced files and configuration files from its run, at no extra cost. */
  report(event: RunEvent): void {
    if (event.kind !== 'inspected') return;
    const { path } = event.script;
    for (const name of event.configFiles) this.trackConfigFile(path, name);
    // If the script was refused, the cause may be in any file that it sources.
    this.record(path, event.facts?.sourced ?? { paths: this.sourced.get(path)?.paths ?? [], complete: false });
  }

  /** Learns the same for a script that has not been run. */
  learn(job: Job): void {
    const { path } = job.script;
    this.sourced.set(path, { paths: [], complete: true });
    succeeds(() => inspectScript(job, read(path) ?? Buffer.alloc(0), (event) => this.report(event)));
  }

  /** Returns those of `scripts` that source the file, may source it, or are configured by it. */
  usersOf(file: string, scripts: readonly string[]): string[] {
    const configured = this.configured.get(file);
    if (configured) return scripts.filter((script) => configured.has(script));
    const sure = scripts.filter((script) => this.sourced.get(script)?.paths.includes(file));
    if (sure.length > 0 || !isHelper(file)) return sure;
    // It may be sourced inside a test, or by a path that is only known at run time.
    const naming = scripts.filter((script) => read(script)?.includes(basename(file)));
    return naming.length > 0 ? naming : scripts.filter((script) => this.sourced.get(script)?.complete === false);
  }

  /** Tracks the nearest file of this name, and each closer path within the working directory where one may appear. */
  private trackConfigFile(script: string, name: string): void {
    for (let folder = dirname(resolve(script)), nearest = true; ; folder = dirname(folder), nearest = false) {
      const file = join(folder, name);
      const exists = existsSync(file);
      if (exists || nearest || contains('.', folder)) {
        this.configured.set(file, (this.configured.get(file) ?? new Set<string>()).add(script));
        this.track(file);
        this.found(file);
      }
      if (exists || folder === dirname(folder)) return;
    }
  }

  private record(script: string, { paths, complete }: Sourced): void {
    const files = paths.map((path) => resolve(path)).filter((file) => !file.startsWith('/dev/'));
    this.sourced.set(script, { paths: files, complete });
    for (const file of files) {
      this.track(file);
      this.found(file);
    }
  }
}

/** Returns whether a file is shell code but not a test script. */
export function isHelper(file: string): boolean {
  const content = /\.(sh|bash)$/.test(file) && !/^t\d/.test(basename(file)) ? read(file) : undefined;
  return content !== undefined && !/^test_done *$/m.test(content.toString('latin1'));
}

function digestOf(file: string): string | undefined {
  const content = read(file);
  return content && createHash('sha256').update(content).digest('base64');
}

function read(file: string): Buffer | undefined {
  try {
    // Reading a FIFO would block forever.
    return statSync(file).isFile() ? readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}
