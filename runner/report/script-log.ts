import { closeSync, openSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reasonOf } from '../errors.js';
import { scriptName } from '../script-name.js';
import { isFailure, type PlannedScript, type RunEvent } from './events.js';
import { distinctFiles } from './file-names.js';
import { checkReplaceable, type FileKind } from './replaceable.js';
import { descriptorSink } from './sink.js';
import { tapReporter } from './tap.js';
import { writeWhole } from '../text/write-whole.js';

const LOG: FileKind = { name: 'a log', extension: '.out', start: /^TAP version / };
const STATUS: FileKind = { name: 'an exit status', extension: '.exit', start: /^\d+\n?$/ };

interface Logged {
  readonly script: PlannedScript;
}

/** Returns the jobs with a different log name for each script. */
export function withLogNames<Job extends Logged>(jobs: readonly Job[]): Job[] {
  const names = distinctFiles(jobs.map(({ script }) => ({ path: script.path, name: usualName(script) })));
  return jobs.map((job, index) => ({ ...job, script: { ...job.script, log: names[index] } }));
}

function usualName({ path, outputDirectory = dirname(path) }: PlannedScript): string {
  return join(outputDirectory, 'test-results', scriptName(path));
}

/**
 * For `--tee` and `-V`: returns a function that takes one script's events, and writes test-results/NAME.out and
 * NAME.exit.
 */
export function scriptLog(planned: PlannedScript, suffix: string | undefined): (event: RunEvent) => void {
  const { path, log } = planned;
  const base = (log ?? usualName(planned)) + (suffix ? `.${suffix}` : '');
  checkReplaceable(`${base}.out`, LOG);
  checkReplaceable(`${base}.exit`, STATUS);
  // If shtest is killed, the 0 of an earlier run must not remain.
  writeWhole(`${base}.exit`, ['1\n']);
  const fd = create(`${base}.out`);
  const sink = descriptorSink(fd, `${base}.out`);
  const reporter = tapReporter({ out: sink, err: sink, quiet: false, underHarness: false, invertExitCode: false });
  const script = { index: 0, path };
  let failed = false;
  reporter.report({ kind: 'run-start', scripts: [script] });

  return (event) => {
    if (!('script' in event)) return;
    reporter.report({ ...event, script });
    failed ||= event.kind === 'result' && isFailure(event.result.verdict);
    if (event.kind !== 'script-end') return;
    reporter.report({ kind: 'run-end', ms: event.ms });
    closeSync(fd);
    if (!failed) writeWhole(`${base}.exit`, ['0\n']);
  };
}

function create(file: string): number {
  try {
    return openSync(file, 'w');
  } catch (error) {
    throw new Error(`cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
}
