/** Reports findings that were made by running scripts, with lint's disable comments, suppressions and formats. */
import type { Arguments, Host } from '../../../runner/command.js';
import type { LintSettings } from '../../../runner/plugin.js';
import type { OutsideFinding } from '../check/outside.js';
import { checkAll, outputOptionsOf, statusOf } from './check-all.js';
import type { FindingSource, PlannedScript } from './linter.js';
import { redactorFor } from '../../../runner/report/redaction/redactor.js';

export { outputOptionsOf, reportOptions } from './check-all.js';

export interface ObservedScript {
  readonly path: string;
  /** The findings, each with the `title` of its test. A column of 1 stands for the whole line. */
  readonly findings: readonly (OutsideFinding & { readonly title: string })[];
  /** The rules that were checked on the whole script. Only their suppressions may be pruned. */
  readonly completed: readonly string[];
}

/** Prints the findings, and returns the exit status that lint would. `given` was parsed with `reportOptions`. */
export async function reportFindings(
  observed: readonly ObservedScript[],
  given: Arguments,
  host: Host,
): Promise<number> {
  const withoutRules = new Map<LintSettings, LintSettings>();
  const scripts: PlannedScript[] = [];
  for (const { path } of observed) {
    const configured = await host.settingsFor(path);
    const settings = withoutRules.get(configured) ?? { ...configured, enabled: false };
    withoutRules.set(configured, settings);
    scripts.push({ path, settings });
  }
  const byPath = new Map(observed.map((script) => [script.path, script]));
  const source: FindingSource = {
    findingsOf: ({ script }) => redactorFor(script.source.path).data(byPath.get(script.source.path)?.findings ?? []),
    looksFor: (rule, { path }) => byPath.get(path)?.completed.includes(rule) === true,
  };
  const plan = { scripts, ...outputOptionsOf(given, host) };
  return statusOf(await checkAll({ plan, newSource: () => source, threads: 1 }, given, host));
}
