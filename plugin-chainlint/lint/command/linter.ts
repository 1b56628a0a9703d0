/** Lints scripts and renders their findings. Each thread has one `Linter`. */
import { reasonOf } from '../../../runner/errors.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { resolve } from '../../../runner/text/paths.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { readSource } from '../../script/source/read.js';
import { Checker } from '../check/checker.js';
import { type FileFinding, pointOf } from '../check/finding.js';
import { type OutsideFinding, type PlacedFinding, placeFindings } from '../check/outside.js';
import type { Style } from '../output/format.js';
import { type FormatName, FORMATS } from '../output/index.js';
import { SuppressionsFinder } from '../suppressions/finder.js';
import { applySuppressions, type SplitFindings } from '../suppressions/suppressions.js';
import { type Survey, UnusedEntries } from '../suppressions/survey.js';

/** What to lint and how to print it. It is plain data, so that it can be copied to a worker thread. */
export interface Plan {
  readonly scripts: readonly PlannedScript[];
  readonly format: FormatName;
  readonly style: Style;
}

export interface PlannedScript {
  readonly path: string;
  readonly settings: LintSettings;
}

/** A source of findings other than the built-in rules: plugins, or an audit. */
export interface FindingSource {
  /** If it throws, the script is reported as one that could not be checked. */
  findingsOf(scope: Scope, settings: LintSettings): readonly OutsideFinding[];
  /** Returns whether `findingsOf` gives every finding of this rule in the script. */
  looksFor(rule: string, script: PlannedScript): boolean;
}

export type ScriptResult =
  | {
      readonly kind: 'checked';
      readonly files: readonly FileResult[];
      readonly unusedSuppressions: ReadonlyMap<string, number>;
      readonly path: string;
      /** See `Checker.unreadCode`. */
      readonly unreadCode: string | undefined;
    }
  | { readonly kind: 'refused'; readonly reason: string };

export interface FileResult {
  /** The absolute path of a sourced file. Another thread may have reported the same file. */
  readonly sourced: string | undefined;
  readonly definitions: number;
  readonly errors: number;
  readonly warnings: number;
  readonly suppressed: number;
  /** The rendered findings, as a byte string. */
  readonly text: string;
}

type Placed = readonly PlacedFinding<OutsideFinding>[];

/** Reads a script, and collects its findings from the built-in rules and from `source`. */
export function surveyOf(
  script: PlannedScript,
  checker: Checker,
  source: FindingSource | undefined,
): Survey & { readonly otherFindings: Placed } {
  const { scope, files } = checker.check(readSource(script.path));
  const otherFindings = source ? placeFindings(source.findingsOf(scope, script.settings), scope) : [];
  return { scope, files, checker, otherFindings, otherRuleRan: (rule) => source?.looksFor(rule, script) === true };
}

export class Linter {
  private readonly checkers = new Map<LintSettings, Checker>();
  private readonly finder = new SuppressionsFinder();
  private readonly unused = new UnusedEntries();
  private readonly reportedFiles = new WeakSet<ParsedFile>();
  /** The findings of `source` that have been reported. Each script that sources a file repeats that file's findings. */
  private readonly reportedFindings = new Set<string>();

  constructor(
    private readonly plan: Plan,
    private readonly source?: FindingSource,
  ) {}

  /** Returns the results for a script, and for each file that it sources and that this linter has not reported yet. */
  lint(script: PlannedScript): ScriptResult {
    const checker = this.checkers.get(script.settings) ?? new Checker(script.settings);
    this.checkers.set(script.settings, checker);
    try {
      return this.resultOf(surveyOf(script, checker, this.source));
    } catch (error) {
      return { kind: 'refused', reason: reasonOf(error) };
    }
  }

  private resultOf(survey: ReturnType<typeof surveyOf>): ScriptResult {
    const { scope, files } = survey;
    const others = this.newFindingsByFile(survey.otherFindings);
    const hasFindings = others.size > 0 || files.some(({ findings }) => findings.length > 0);
    const suppressions = this.finder.find(scope.script.source.path, hasFindings);
    const results: FileResult[] = [];
    files.forEach(({ file, findings }) => {
      if (file === scope.script) {
        const more = others.get(file);
        others.delete(file);
        const all = more ? inOrder([...findings, ...more]) : findings;
        results.push(this.render(file, applySuppressions(suppressions, all, files), true));
      } else if (!this.reportedFiles.has(file)) {
        this.reportedFiles.add(file);
        const result = this.render(file, applySuppressions(suppressions, findings, files), true);
        results.push({ ...result, sourced: resolve(file.source.path) });
      }
    });
    // These findings can differ between scripts, so they are kept apart from their file's result, which is shown only
    // once.
    for (const [file, findings] of others)
      results.push(this.render(file, applySuppressions(suppressions, inOrder(findings), files), false));
    return {
      kind: 'checked',
      files: results,
      unusedSuppressions: this.unused.of(survey, suppressions),
      path: scope.script.source.path,
      unreadCode: survey.checker.unreadCode(scope),
    };
  }

  private newFindingsByFile(findings: Placed): Map<ParsedFile, FileFinding[]> {
    const byFile = new Map<ParsedFile, FileFinding[]>();
    const keys: string[] = [];
    for (const finding of findings) {
      const { file, start, rule, message, observed } = finding;
      const key = JSON.stringify([resolve(file.source.path), start, rule, message.text, observed]);
      if (this.reportedFindings.has(key)) continue;
      keys.push(key);
      const inFile = byFile.get(file) ?? [];
      byFile.set(file, inFile);
      inFile.push(finding);
    }
    for (const key of keys) this.reportedFindings.add(key);
    return byFile;
  }

  /** Formats a file's findings. `whole` is false if the file's definitions are counted in another result. */
  private render(file: ParsedFile, { findings, suppressed }: SplitFindings, whole: boolean): FileResult {
    const { format, style } = this.plan;
    const errors = findings.filter(({ severity }) => severity === 'error').length;
    return {
      sourced: undefined,
      definitions: whole ? file.definitions.length : 0,
      errors,
      warnings: findings.length - errors,
      suppressed: suppressed.length,
      text: FORMATS[format].file({ file, findings }, whole ? style : { ...style, emitAll: false }),
    };
  }
}

function inOrder(findings: FileFinding[]): FileFinding[] {
  return findings.sort((a, b) => pointOf(a) - pointOf(b));
}
