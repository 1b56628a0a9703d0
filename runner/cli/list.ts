import { stdout } from '../report/sink.js';
import { oneLine } from '../text/visible.js';
import type { Job, Selection } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import { inspectScript } from '../script/verdicts/lint.js';

/** `--list`: each script, and under it each definition as `FILE:LINE: TITLE`. Says whether `--run` may select any. */
export function listJobs(
  jobs: readonly Job[],
  selection: Selection | undefined,
  warn: (message: string) => void,
): boolean {
  let maySelect = !selection;
  for (const job of jobs) {
    const { path } = job.script;
    const definitions = inspectScript(job, readScript(path))?.definitions ?? [];
    const chosen = definitions.filter(({ title }, index) => selection?.(index + 1, title) ?? true);
    const exact = definitions.length > 0 && definitions.every(({ once }) => once);
    if (selection && !exact)
      warn(`${path}: --list cannot obey --run exactly, since only a run can tell the numbers and titles of its tests`);
    maySelect ||= chosen.length > 0 || !exact;
    stdout(
      `${oneLine(path)}\n${chosen.map(({ at, title }) => `  ${oneLine(`${at.file}:${at.line}: ${title}`)}\n`).join('')}`,
    );
  }
  return maySelect;
}
