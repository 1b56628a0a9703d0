import type { InspectedScript } from '../language.js';
import type { Definition } from '../plugin.js';
import { stdout } from '../report/sink.js';
import { oneLine } from '../text/visible.js';
import type { Job, Selection } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import { inspectScript } from '../script/verdicts/lint.js';
import { LocationSelection, selectable } from '../script/verdicts/locations.js';

/** Prints each script and its definitions for `--list`. Returns whether `--run` may select any test. */
export function listJobs(
  jobs: readonly Job[],
  selection: Selection | undefined,
  warn: (message: string) => void,
): boolean {
  let maySelect = !selection;
  for (const job of jobs) {
    const { path } = job.script;
    const inspection = inspectScript(job, readScript(path));
    const located = job.locations && new LocationSelection(path, job.locations, selectable(inspection)).selected;
    const definitions = withHelperCalls(inspection, located ?? []);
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

/** Returns a script's definitions, and among them the helper calls that are selected or whose tests have no definition. */
function withHelperCalls(inspection: InspectedScript | undefined, selected: readonly Definition[]): Definition[] {
  const all = [...(inspection?.definitions ?? [])];
  for (const call of inspection?.origins.helperCalls() ?? []) {
    if (!selected.includes(call) && call.hasDefinition()) continue;
    const next = all.findIndex(({ at }) => at.file === call.at.file && at.line > call.at.line);
    all.splice(next < 0 ? all.length : next, 0, call);
  }
  return all;
}
