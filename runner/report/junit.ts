import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { reasonOf } from '../errors.js';
import type { PlannedScript, Reporter, RunEvent } from './events.js';
import { document, Suite } from './junit-xml.js';
import { isStream, writeWhole } from './write-whole.js';

/** One file for the whole run, written at its end. Throws at once if the file cannot be written. */
export function junitReporter(file: string): Reporter {
  reserve(file, 'shtest');
  const suites: Buffer[] = [];
  const collect = collector((script, xml) => (suites[script.index] = xml));
  let scripts: readonly PlannedScript[] = [];
  return {
    report(event) {
      collect(event);
      if (event.kind === 'run-start') scripts = event.scripts;
      if (event.kind !== 'run-end') return;
      writeWhole(file, document(scripts.map((script) => suites[script.index] ?? notStarted(script, event.stopped))));
    },
  };
}

/** One file for each script, where Git's `--write-junit-xml` puts it. */
export function junitPerScriptReporter(): Reporter {
  const fileOf = ({ path }: PlannedScript): string =>
    join(process.env.TEST_OUTPUT_DIRECTORY || dirname(path), 'out', `TEST-${basename(path, '.sh')}.xml`);
  const collect = collector((script, xml) => writeWhole(fileOf(script), document([xml])));
  return {
    report(event) {
      if (event.kind === 'script-start') reserve(fileOf(event.script), event.script.path);
      collect(event);
    },
  };
}

function collector(finished: (script: PlannedScript, xml: Buffer) => void): (event: RunEvent) => void {
  const running = new Map<number, Suite>();
  return (event) => {
    if (!('script' in event)) return;
    const { script } = event;
    const suite = running.get(script.index) ?? new Suite(script.path);
    running.set(script.index, suite);
    if (event.kind === 'result') suite.addResult(event.result);
    if (event.kind === 'warning') suite.addWarning(event.warning, event.flaky);
    if (event.kind === 'output') suite.addOutput(event.bytes);
    if (event.kind !== 'script-end') return;
    if (event.skipped !== undefined) suite.addSkipped('skip_all', event.skipped);
    running.delete(script.index);
    finished(script, suite.finish(script.index, event.ms));
  };
}

function notStarted({ path, index }: PlannedScript, stopped: string | undefined): Buffer {
  const suite = new Suite(path);
  suite.addSkipped('not started', stopped ?? 'the run was cut short');
  return suite.finish(index, 0);
}

/** Writes a report that says the run did not finish, so that one that is killed cannot leave the last run's green. */
function reserve(file: string, name: string): void {
  try {
    const present = statSync(file, { throwIfNoEntry: false });
    if (present?.isDirectory()) throw new Error('it is a directory');
    if (isStream(file)) return accessSync(file, constants.W_OK);
    // `--junit t/t0001-basic.sh` is an easy slip.
    if (present && !/\.xml$/i.test(file) && /^\s*[^\s<]/.test(readFileSync(file, 'utf8')))
      throw new Error('it holds something other than XML');
  } catch (error) {
    throw new Error(`cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
  const suite = new Suite(name);
  suite.addError('the run finished', 'shtest ended before it could write its report');
  writeWhole(file, document([suite.finish(0, 0)]));
}
