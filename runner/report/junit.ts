import { basename, dirname, join } from 'node:path';
import type { PlannedScript, Reporter, RunEvent } from './events.js';
import { distinctFiles, type Wanted } from './file-names.js';
import { classNames, document, Suite } from './junit-xml.js';
import { checkReplaceable, type FileKind } from './replaceable.js';
import { isStream, writeWhole } from '../text/write-whole.js';

const JUNIT: FileKind = { name: 'JUnit XML', extension: '.xml', start: /^\s*(<[?!][^>]*>\s*)*<testsuite/ };

/** Returns a reporter that writes one file at the end of the run. Throws at once if the file cannot be written. */
export function junitReporter(file: string): Reporter {
  reserve(file, 'shtest');
  const suites: Buffer[] = [];
  const collector = new Collector((script, xml) => (suites[script.index] = xml));
  let scripts: readonly PlannedScript[] = [];
  return {
    report(event) {
      collector.add(event);
      if (event.kind === 'run-start') scripts = event.scripts;
      if (event.kind !== 'run-end') return;
      writeWhole(
        file,
        document(scripts.map((script) => suites[script.index] ?? collector.notStarted(script, event.stopped))),
      );
    },
  };
}

/** Returns a reporter that writes one file for each script, where Git's `--write-junit-xml` puts it. */
export function junitPerScriptReporter(): Reporter {
  let names: readonly string[] = [];
  const wanted = ({ path, outputDirectory }: PlannedScript): Wanted => ({
    path,
    name: join(
      outputDirectory ?? (process.env.TEST_OUTPUT_DIRECTORY || dirname(path)),
      'out',
      `TEST-${basename(path, '.sh')}`,
    ),
  });
  const fileOf = ({ index }: PlannedScript): string => `${names[index]}.xml`;
  const collector = new Collector((script, xml) => writeWhole(fileOf(script), document([xml])));
  return {
    report(event) {
      if (event.kind === 'run-start') names = distinctFiles(event.scripts.map(wanted));
      if (event.kind === 'script-start') reserve(fileOf(event.script), event.script.path);
      collector.add(event);
    },
  };
}

/** Makes a `<testsuite>` of each script's events. */
class Collector {
  private readonly running = new Map<number, Suite>();
  private classes: readonly string[] = [];

  constructor(private readonly finished: (script: PlannedScript, xml: Buffer) => void) {}

  add(event: RunEvent): void {
    if (event.kind === 'run-start') this.classes = classNames(event.scripts.map(({ path }) => path));
    if (!('script' in event)) return;
    const { script } = event;
    const suite = this.running.get(script.index) ?? this.open(script);
    this.running.set(script.index, suite);
    if (event.kind === 'result') suite.addResult(event.result);
    if (event.kind === 'warning') suite.addWarning(event.warning, event.flaky);
    if (event.kind === 'output') suite.addOutput(event.bytes);
    if (event.kind !== 'script-end') return;
    if (event.skipped !== undefined) suite.addSkipped('skip_all', event.skipped);
    this.running.delete(script.index);
    this.finished(script, suite.finish(script.index, event.ms));
  }

  notStarted(script: PlannedScript, stopped: string | undefined): Buffer {
    const suite = this.open(script);
    suite.addSkipped('not started', stopped ?? 'the run was cut short');
    return suite.finish(script.index, 0);
  }

  private open({ path, index }: PlannedScript): Suite {
    return new Suite(path, this.classes[index] ?? path);
  }
}

/**
 * Writes a report that says the run did not finish. If shtest is killed, an earlier passing report is then not left in
 * place.
 */
function reserve(file: string, name: string): void {
  checkReplaceable(file, JUNIT);
  if (isStream(file)) return;
  const suite = new Suite(name, 'shtest');
  suite.addError('the run finished', 'shtest ended before it could write its report');
  writeWhole(file, document([suite.finish(0, 0)]));
}
