import { stdout } from '../report/sink.js';
import { oneLine } from '../text/visible.js';
import type { Job, Selection } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import { inspectScript } from '../script/verdicts/lint.js';
import { LocationSelection } from '../script/verdicts/locations.js';

/** Prints each script and its definitions for `--list`. Returns whether `--run` may select any test. */
export function listJobs(
  jobs: readonly Job[],
  selection: Selection | undefined,
  warn: (message: string) => void,
): boolean {
  let maySelect = !selection;
  for (const job of jobs) {
    const { path } = job.script;
    const definitions = inspectScript(job, readScript(path))?.definitions ?? [];
    const located = job.locations && new LocationSelection(path, job.locations, definitions).selected;
    const chosen = definitions.filter(
      (each, index) => (located?.includes(each) ?? true) && (selection?.(index + 1, each.title) ?? true),
    );
    const exact = definitions.length > 0 && definitions.every(({ once }) => once);
    if (selection && !exact)
      warn(
        `${path}: --list cannot apply --run exactly, because its test numbers and titles are only known at run time`,
      );
    maySelect ||= chosen.length > 0 || !exact;
    stdout(
      `${oneLine(path)}\n${chosen.map(({ at, title }) => `  ${oneLine(`${at.file}:${at.line}: ${title}`)}\n`).join('')}`,
    );
  }
  return maySelect;
}
