/**
 * `--update`: runs the scripts, runs them again with the proposed edits until all remaining edits are verified, and only
 * then writes the files. See docs/internals/updating.md.
 */
import { accessSync, constants, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { reasonOf } from '../errors.js';
import type { Sourced } from '../language.js';
import type { Declined } from '../language/expectations.js';
import { isFailure, type Result, type UpdateSummary } from '../report/events.js';
import { redactorFor } from '../report/redaction/redactor.js';
import type { Job } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Driver, Engine } from '../suite/driver.js';
import { bytesOf } from '../text/bytes.js';
import type { ChangedFile } from '../text/patch.js';
import { realPathOf } from '../text/paths.js';
import { replaceIfUnchanged } from '../text/write-whole.js';
import { type Attempt, cutShort, findCause, hasFailure, runOnce, runWith } from './attempts.js';
import { FirstRun, HAS_SECRET, hasSecret } from './first-run.js';
import { KeptFiles } from './kept-files.js';
import { Refusals } from './refusals.js';
import { changedFiles, declined, type Update, Updates } from './updates.js';
import { breaksTest } from './verification.js';

interface ScriptState {
  readonly job: Job;
  readonly first: FirstRun;
  readonly firstResults: readonly Result[];
  /** The real paths of the script and of the files that it sources. Undefined if it may source any file. */
  readonly code: ReadonlySet<string> | undefined;
  /** The last run in which no test went on after a failed comparison, and the updates that it saw. */
  latest: { readonly attempt: Attempt; readonly applied: readonly Update[] } | undefined;
  /** A run of the script without any update, for comparison. It is made only when it is needed. */
  baseline?: Attempt;
}

export class Updater implements Driver {
  private readonly refusals = new Refusals();
  private readonly updates = new Updates((update, why) => this.refusals.add(update, why));
  private readonly keptFiles = new KeptFiles();
  private readonly scripts = new Map<Job, ScriptState>();
  private readonly reported = new Map<Job, ScriptOutcome>();
  private readonly written = new Set<string>();

  /** With `writes` false, the files are left as they are. */
  constructor(private readonly writes: boolean) {}

  /** Returns the files with their verified edits, by real path, and without any secret that they contained before. */
  filesToShow(): Map<string, ChangedFile> {
    const wanted = [...this.updates.wanted];
    return new Map(
      [...changedFiles(wanted)].map(([file, change]) => {
        const job = wanted.find(({ edits }) => edits.some((edit) => edit.file === file))?.job;
        return [file, redactorFor(job?.script.path ?? file).data(change)];
      }),
    );
  }

  summary(): UpdateSummary {
    return this.refusals.summary([...this.updates.wanted], this.writes);
  }

  async run(jobs: readonly Job[], engine: Engine): Promise<Map<Job, ScriptOutcome>> {
    const { updates, scripts } = this;
    await engine.runEach(jobs, (job) => this.runFirst(job, engine));
    updates.declineDisagreements([...scripts.values()].flatMap(({ first }) => first.passed));
    this.declineSharedKeptFiles();
    while (!engine.pool.stopped) {
      const outdated = [...scripts.values()].filter((state) => !this.isVerified(state)).map(({ job }) => job);
      if (outdated.length > 0) await engine.runEach(outdated, (job) => this.verify(job, engine));
      else if (this.write()) break;
    }
    const { stopped } = engine.pool;
    for (const update of stopped ? updates.wanted : [])
      if (!update.edits.some(({ file }) => this.written.has(file)))
        updates.decline(update, declined('the run was stopped before the edit was verified'));
    for (const state of scripts.values())
      if (!this.reported.has(state.job))
        this.report(
          state.job,
          state.latest && !stopped ? state.latest.attempt : cutShort(state.job, stopped?.why),
          engine,
        );
    return this.reported;
  }

  private async runFirst(job: Job, engine: Engine): Promise<ScriptOutcome> {
    const { script } = job;
    const first = new FirstRun(
      job,
      this.updates,
      this.refusals,
      this.keptFiles,
      engine.run.settings.selection !== undefined,
    );
    let sourced: Sourced | undefined;
    const attempt = await runOnce(job, first, engine, (event) => {
      if (event.kind === 'result') first.finish(event.result);
      if (event.kind === 'inspected') sourced = event.facts?.sourced;
      if (event.kind === 'script-start' || event.kind === 'inspected' || event.kind === 'output')
        engine.run.emit(event);
    });
    const { results, outcome } = attempt;
    if (
      outcome.failed &&
      first.current === undefined &&
      results.some(({ verdict, broken }) => isFailure(verdict) && !broken)
    )
      this.refusals.add(
        { job, test: 0, at: { file: script.path, line: 1, column: 1 } },
        declined('the script prints its own TAP, so shtest does not see its comparisons'),
      );
    const code =
      sourced?.complete === false ? undefined : new Set([script.path, ...(sourced?.paths ?? [])].map(realPathOf));
    const latest = first.carriedOn.size === 0 ? { attempt, applied: [] } : undefined;
    this.scripts.set(job, { job, first, firstResults: results, code, latest });
    // An edit is only kept if it breaks no test, so these results will stay true.
    if (latest) this.report(job, attempt, engine);
    return outcome;
  }

  /** Declines the edits of kept files that another script may read, because only comparisons can verify them. */
  private declineSharedKeptFiles(): void {
    const { updates, scripts } = this;
    const userOf = (kept: string, { job, first, code }: ScriptState): Declined | undefined => {
      const comparison = first.keptComparisons.get(kept);
      if (comparison) return comparison.otherUse(bytesOf(basename(kept)));
      return this.keptFiles.isNamedBy(job, code ?? [], kept)
        ? declined(`${job.script.path} also names the kept file, so the edit cannot be verified`)
        : undefined;
    };
    for (const update of updates.wanted)
      for (const state of scripts.values()) {
        const objection = update.kept && state.job !== update.job && userOf(update.kept, state);
        if (objection) updates.decline(update, objection);
      }
  }

  /** Returns the wanted updates that change a file which the script reads. */
  private updatesFor({ job, first, code }: ScriptState): Update[] {
    const { wanted } = this.updates;
    const sharedOrOwn = (update: Update, file: string): boolean =>
      code ? code.has(file) : file !== realPathOf(update.job.script.path);
    return [...wanted].filter((update) => {
      const { kept, edits } = update;
      if (update.job === job) return true;
      if (kept) return first.keptComparisons.has(kept);
      return edits.some(({ file }) => sharedOrOwn(update, file));
    });
  }

  private isVerified(state: ScriptState): boolean {
    // Updates are only ever removed, so the same number means the same updates.
    return state.latest?.applied.length === this.updatesFor(state).length;
  }

  private async verify(job: Job, engine: Engine): Promise<ScriptOutcome> {
    const { updates } = this;
    const state = this.scripts.get(job);
    if (!state) throw new Error(`${job.script.path} has not run yet`);
    const applied = this.updatesFor(state);
    const { verification, attempt } = await runWith(state, applied, engine);
    state.latest = { attempt, applied };
    if (engine.pool.stopped || verification.declineFailures(updates) || !this.isVerified(state)) return attempt.outcome;

    const failures = applied.length > 0 ? verification.newFailures(state.firstResults, attempt.results) : [];
    if (failures.length === 0) return attempt.outcome;
    // In the first run, a test may have passed only because an earlier one went on after a failed comparison.
    const baseline = (state.baseline ??= (await runWith(state, [], engine)).attempt);
    const broken = failures.find((failure) => !hasFailure(baseline, failure));
    const cause = broken && (await findCause(state, applied, broken, engine));
    if (cause && isFailure(broken.verdict) && !engine.pool.stopped)
      updates.decline(cause, breaksTest(broken.verdict.diagnostics.at));
    if (this.updatesFor(state).length === 0) state.latest = { attempt: baseline, applied: [] };
    return attempt.outcome;
  }

  /** Writes the files. Returns false if that declined an update, so that the others must be verified again. */
  private write(): boolean {
    const { updates, written } = this;
    const { size } = updates.wanted;
    const isPending = ({ edits }: Update): boolean => !edits.some(({ file }) => written.has(file));
    // A later test may have shown that a value is a secret.
    for (const update of updates.wanted)
      if (isPending(update) && hasSecret(update.job, update.actual)) updates.decline(update, HAS_SECRET);
    const eachFile = (action: (file: string, change: ChangedFile) => void): boolean => {
      for (const [file, change] of changedFiles(updates.wanted)) {
        if (updates.wanted.size < size) return false;
        try {
          if (!written.has(file)) action(file, change);
        } catch (error) {
          for (const update of updates.wanted)
            if (update.edits.some((edit) => edit.file === file))
              updates.decline(update, declined(reasonOf(error), update.sourceAt));
        }
      }
      return updates.wanted.size === size;
    };
    const check = (file: string, { before }: ChangedFile): void => {
      if (readFileSync(file, 'latin1') !== before) throw new Error('the file was edited while the tests ran');
      if (this.writes) accessSync(file, constants.W_OK);
    };
    const replace = (file: string, change: ChangedFile): void => {
      replaceIfUnchanged(file, change);
      written.add(file);
    };
    return eachFile(check) && (!this.writes || eachFile(replace));
  }

  private report(job: Job, { events, results, outcome }: Attempt, engine: Engine): void {
    this.refusals.forgetPassed(job, results);
    events.forEach((event) => engine.run.emit(event));
    this.reported.set(job, outcome);
    engine.finished(job, outcome);
  }
}
