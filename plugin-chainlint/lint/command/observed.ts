/** The door for findings that came from running scripts: comments, suppressions and formats treat them as lint's. */
import type { Arguments, Host } from '../../../runner/command.js';
import type { LintSettings } from '../../../runner/plugin.js';
import type { OutsideFinding } from '../check/outside.js';
import { checkAll, looksOf, statusOf } from './check-all.js';
import type { FindingSource, PlannedScript } from './linter.js';
import { redactorFor } from '../../../runner/report/redaction/redactor.js';

export { looksOf, reportOptions } from './check-all.js';

export interface ObservedScript {
  readonly path: string;
  /** Each has the `title` of its test. A column of 1 stands for the whole line. */
  readonly findings: readonly (OutsideFinding & { readonly title: string })[];
  /** The rules that were tried on the whole script. Only their entries may be dropped as mended. */
  readonly completed: readonly string[];
}

/** Prints the findings, and gives the exit status that lint would. `given` was parsed with `reportOptions`. */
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
  const plan = { scripts, ...looksOf(given, host) };
  return statusOf(await checkAll({ plan, newSource: () => source, threads: 1 }, given, host));
}
