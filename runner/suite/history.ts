import type { PlannedScript, RunEvent } from '../report/events.js';
import type { Job } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import { savedKey, type SavedResult, type SavedResults, saveResults } from './saved-results.js';

/** A script's saved time is not rewritten if it has changed by less than this. */
const SAME_MS = 50;
const FIRST_SAVE_MS = 100;
const SAVE_EVERY_MS = 2000;
/** Matches the reason of a test that a skip list excluded, whether shtest or a library wrote it. */
const SKIP_LIST = /SKIP_TESTS/;

export interface HistoryOptions {
  readonly file: string;
  /** The saved results from before this run. */
  readonly before: SavedResults;
  /** Whether `--run` leaves tests out. */
  readonly selected: boolean;
  warn(message: string): void;
}

/**
 * Updates the saved results during a run. Each script is saved as failed until it has finished, so that `--failed`
 * reruns it even if the run is killed.
 */
export class History {
  private readonly written: Map<string, SavedResult | undefined>;
  private readonly wanted = new Map<string, SavedResult | undefined>();
  private readonly partlySkipped = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private writable = true;

  constructor(private readonly options: HistoryOptions) {
    this.written = new Map(options.before);
  }

  report(event: RunEvent): void {
    if (event.kind === 'run-start') this.begin(event.scripts);
    else if ('script' in event && SKIP_LIST.test(skipReason(event) ?? '')) this.partlySkipped.add(event.script.path);
  }

  add({ script: { path }, locations }: Job, { ms, failed, complete }: ScriptOutcome): void {
    const key = savedKey(path);
    const before = this.options.before.get(key);
    const whole = complete && !locations && !this.options.selected && !this.partlySkipped.has(path);
    // A partial run gives no valid time, and cannot clear an earlier failure.
    if (whole) this.wanted.set(key, { ms, failed });
    else if (!failed && complete) this.wanted.set(key, before);
  }

  /** Saves the final results. Returns whether the file could be written. */
  finish(): boolean {
    clearTimeout(this.timer);
    this.save();
    return this.writable;
  }

  private begin(scripts: readonly PlannedScript[]): void {
    for (const key of scripts.map(({ path }) => savedKey(path)))
      this.wanted.set(key, { ms: this.options.before.get(key)?.ms, failed: true });
    // For a single script, delay the first save, so that a quick run writes the file only once.
    if (scripts.length > 1) this.keepSaving();
    else this.timer = setTimeout(() => this.keepSaving(), FIRST_SAVE_MS).unref();
  }

  private keepSaving(): void {
    this.save();
    this.timer = setTimeout(() => this.keepSaving(), SAVE_EVERY_MS).unref();
  }

  private save(): void {
    const changes = new Map([...this.wanted].filter(([key, result]) => !isAlike(result, this.written.get(key))));
    if (changes.size === 0 || !this.writable) return;
    this.writable = saveResults(this.options.file, changes, this.options.warn);
    for (const [key, result] of changes) this.written.set(key, result);
  }
}

function skipReason(event: RunEvent): string | undefined {
  if (event.kind === 'script-end') return event.skipped;
  return event.kind === 'result' && event.result.verdict.kind === 'skip' ? event.result.verdict.reason : undefined;
}

function isAlike(a: SavedResult | undefined, b: SavedResult | undefined): boolean {
  return a?.failed === b?.failed && (a?.ms === b?.ms || Math.abs((a?.ms ?? NaN) - (b?.ms ?? NaN)) < SAME_MS);
}
