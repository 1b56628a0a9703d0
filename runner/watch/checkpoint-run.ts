/** Reruns the focused test from its checkpoint, with the body that the script has now, and prints the report. */
import type { Waiting } from '../checkpoint/keeper.js';
import type { KeptRerun } from '../checkpoint/kept.js';
import type { CommandLine } from '../cli/arguments.js';
import { readSettings } from '../cli/settings.js';
import { now } from '../clock.js';
import type { Host } from '../command.js';
import type { InspectedScript } from '../language.js';
import { mainReporter } from '../report/choose.js';
import type { Reporter, Result, RunEvent } from '../report/events.js';
import { redactorFor } from '../report/redaction/redactor.js';
import type { Job } from '../script/job.js';
import { Results } from '../script/output/results.js';
import { inspectScript, ScriptLint } from '../script/verdicts/lint.js';

const LABEL = '(from a checkpoint)';

export type EditedTest =
  | ({ readonly kind: 'runnable' } & Pick<KeptRerun, 'inspection' | 'definition' | 'body'>)
  /** The edit has broken the body's quoting, so there is nothing to run. */
  | { readonly kind: 'broken'; readonly inspection: InspectedScript };

/**
 * Returns the waiting test as it is in the script's new content, or undefined if the script must run from the top.
 * `started` is the job and the content from which the checkpoint was made.
 */
export function editedTest(
  started: { readonly job: Job; readonly content: Buffer },
  { test, inspection: before }: Waiting,
  content: Buffer,
): EditedTest | undefined {
  const { definition, body } = test;
  const { job } = started;
  if (content.equals(started.content)) return { kind: 'runnable', inspection: before, definition, body };
  if (!before || definition?.at.file !== job.script.path) return undefined;
  const inspection = inspectScript(job, content);
  const edit = inspection && before.bodyEdit(definition, content, inspection.definitions);
  if (!inspection || !edit) return undefined;
  redactorFor(job.script.path).prepare(content, inspection.sourced.paths, job.configured);
  if (edit.kind === 'overflows')
    return errorCount(inspection) > errorCount(before) ? { kind: 'broken', inspection } : undefined;
  const expanded = edit.expand(body);
  return expanded && { kind: 'runnable', inspection, definition: edit.definition, body: expanded };
}

function errorCount({ findings }: InspectedScript): number {
  return findings.filter(({ severity }) => severity === 'error').length;
}

export interface CheckpointRun {
  readonly given: CommandLine;
  readonly host: Host;
  readonly job: Job;
  readonly cancel: AbortSignal;
}

/** Returns the test's result. It has none if it is broken, or if the run was cancelled. */
export async function runFromCheckpoint(
  { checkpoint }: Waiting,
  test: EditedTest,
  { given, host, job, cancel }: CheckpointRun,
): Promise<Result | undefined> {
  const { script, timeout } = job;
  const start = now();
  // Reports in files are left out, because they have no place for a result that does not count.
  const reporter = await mainReporter(given, { ...host, live: true });
  let result: Result | undefined;
  let failure: { readonly error: unknown } | undefined;
  // This is called from a FIFO's listener, which must not throw.
  function emit(event: RunEvent): void {
    try {
      if (event.kind !== 'result') return reporter.report(event);
      if (cancel.aborted) return;
      result ??= event.result;
      reporter.report({ ...event, result: { ...event.result, title: `${event.result.title} ${LABEL}` } });
    } catch (error) {
      failure ??= { error };
    }
  }

  reporter.report({ kind: 'run-start', scripts: [script] });
  reporter.report({ kind: 'script-start', script });
  try {
    if (test.kind === 'broken') reportLintErrors(test.inspection, job, given, reporter);
    else await checkpoint.rerun({ ...test, emit, timeout, cancel });
  } finally {
    const ms = now() - start;
    emit({ kind: 'script-end', script, ms });
    emit({ kind: 'run-end', ms, stopped: cancel.aborted && !result ? String(cancel.reason) : undefined });
  }
  if (failure) throw failure.error;
  return result;
}

function reportLintErrors(inspection: InspectedScript, { script }: Job, given: CommandLine, reporter: Reporter): void {
  const settings = readSettings(given);
  const emit = (event: RunEvent): void => reporter.report(redactorFor(script.path).data(event));
  const results = new Results({ script }, settings, emit, () => undefined);
  for (const { title, diagnostics } of new ScriptLint(inspection, settings.self, { script }).unreported())
    results.fail(title, diagnostics);
}
