/** Applies rule levels, disable comments and suppressions to the problems that a run of one script has found. */
import type { RunFinding } from '../../../runner/language/errors.js';
import type { Definition, Location } from '../../../runner/plugin.js';
import type { CheckedScript, Checker } from '../check/checker.js';
import { type FileFinding, locationOf } from '../check/finding.js';
import { placeFindings } from '../check/outside.js';
import { misspeltFile } from '../rules/misspelt-file.js';
import { quotedCommand } from '../rules/quoted-command.js';
import { unknownCommand } from '../rules/unknown-command.js';
import { unspacedNegation } from '../rules/unspaced-negation.js';
import { unwrittenFile } from '../rules/unwritten-file.js';
import { extendTable, runTimeKeyOf } from '../suppressions/entry.js';
import { updateEntries } from '../suppressions/file.js';
import type { SuppressionsFinder } from '../suppressions/finder.js';
import type { RunProblem } from './problem.js';

/** The rules that can find the same mistakes without a run. */
const LINT_RULES = [unknownCommand, unspacedNegation, quotedCommand, unwrittenFile, misspeltFile].map(
  ({ name }) => name,
);

const lineOf = ({ file, line }: Location): string => `${file}:${line}`;

export class RunReporter {
  /** The rule and the line of each warning that has been reported. */
  private readonly warned = new Set<string>();

  /** If `suppressAll` is true, findings are added to the suppressions file and are not reported. */
  constructor(
    private readonly checked: CheckedScript,
    private readonly checker: Checker,
    private readonly finder: SuppressionsFinder,
    private readonly suppressAll: boolean,
  ) {}

  /** Returns the findings to report. `definition` is that of the test that had the problems. */
  findingsOf(problems: readonly RunProblem[], definition?: Definition): RunFinding[] {
    return problems.flatMap((problem) => this.findingOf(problem, definition) ?? []);
  }

  private findingOf(problem: RunProblem, definition: Definition | undefined): RunFinding | undefined {
    const { scope } = this.checked;
    const { rule, message, locations, command, status } = problem;
    const severity = this.checker.rules.active.find((active) => active.rule === rule)?.severity;
    if (!severity) return undefined;
    const via = definition ? [...locations, definition.at] : locations;
    const at = via[0] ?? { file: scope.script.source.path, line: 1, column: 1 };
    const finding = { rule: rule.name, severity, message, at, command, status };
    const [placed] = placeFindings([{ ...finding, via, title: definition?.title ?? '' }], scope);
    if (!placed || this.isKnownToLint(finding) || this.isSuppressed(placed)) return undefined;
    // A warning is shown once, but an error must fail every test that runs the line.
    const key = `${rule.name} ${lineOf(at)}`;
    if (severity === 'warn' && this.warned.has(key)) return undefined;
    this.warned.add(key);
    return finding;
  }

  private isKnownToLint({ at, severity }: RunFinding): boolean {
    const covers = (finding: FileFinding): boolean =>
      LINT_RULES.includes(finding.rule) &&
      (finding.severity === 'error' || severity === 'warn') &&
      lineOf(locationOf(finding)) === lineOf(at);
    return this.checked.files.some(({ findings }) => findings.some(covers));
  }

  private isSuppressed(finding: FileFinding): boolean {
    const { path } = this.checked.scope.script.source;
    const suppressions = this.suppressAll ? this.finder.findOrPlan(path) : this.finder.find(path, true);
    if (!suppressions) return false;
    const entries = [{ key: runTimeKeyOf(suppressions.keyOf(finding)), hidden: undefined }];
    if (suppressions.covered(entries).size > 0) return true;
    if (this.suppressAll) updateEntries(suppressions.path, (table) => extendTable(table, entries));
    return this.suppressAll;
  }
}
