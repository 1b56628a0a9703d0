import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reasonOf } from '../errors.js';
import { scriptName } from '../script/select.js';
import { isFailure, type PlannedScript, type RunEvent } from './events.js';
import { descriptorSink } from './sink.js';
import { tapReporter } from './tap.js';

/** For `--tee` and `-V`: takes one script's events, and writes test-results/NAME.out and NAME.exit where test-lib does. */
export function scriptLog(
  { path }: PlannedScript,
  outputDirectory: string | undefined,
  suffix: string | undefined,
): (event: RunEvent) => void {
  const base = join(outputDirectory || dirname(path), 'test-results', scriptName(path) + (suffix ? `.${suffix}` : ''));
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
    writeFileSync(`${base}.exit`, failed ? '1\n' : '0\n');
  };
}

function create(file: string): number {
  try {
    mkdirSync(dirname(file), { recursive: true });
    return openSync(file, 'w');
  } catch (error) {
    throw new Error(`cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
}
