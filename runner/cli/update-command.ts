/** The command-line side of `--update` and `--update --diff`. */
import type { Host } from '../command.js';
import { isFailure, type Reporter } from '../report/events.js';
import { updateLines } from '../report/updates.js';
import { printPatch } from '../text/patch.js';
import { oneLine } from '../text/visible.js';
import { Updater } from '../update/updater.js';
import type { CommandLine } from './arguments.js';

const NOT_WITH_UPDATE = ['bail', 'retry', 'stress', 'stress-jobs', 'stress-limit', 'pause', 'list', 'invert-exit-code'];
/** The options that cannot be used with `--diff`. They would store results for files that were never written. */
const NOT_WITH_DIFF = [
  'reporter',
  'junit',
  'write-junit-xml',
  'github',
  'github-workflow-markup',
  'tee',
  'verbose-log',
];

/** Returns the updater for the options. Throws if another option cannot be used with them. */
export function createUpdater(given: CommandLine): Updater {
  if (!given.has('update')) throw new Error('--diff needs --update; for the fixes of lint, use shtest lint --diff');
  const clash = NOT_WITH_UPDATE.find((name) => given.has(name));
  if (clash) throw new Error(`--update cannot be used with --${clash}`);
  const report = given.has('diff') && [...NOT_WITH_DIFF, 'suppress-all'].find((name) => given.has(name));
  if (report) throw new Error(`--update --diff prints only a patch, so it cannot be used with --${report}`);
  return new Updater(!given.has('diff'));
}

/** Returns the only reporter of `--diff`. The patch goes to standard output, and everything else to standard error. */
export function patchReporter(updater: Updater, host: Host): Reporter {
  return {
    report(event) {
      if (event.kind === 'result' && isFailure(event.result.verdict))
        host.writeError(`${oneLine(`Would still fail: ${event.script.path}: ${event.result.title}`)}\n`);
      if (event.kind !== 'run-end' || !event.updates) return;
      printPatch(updater.filesToShow(), host);
      for (const line of updateLines(event.updates)) host.writeError(`${oneLine(line)}\n`);
    },
  };
}
