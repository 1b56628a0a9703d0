/** The work of one thread: scripts in, rendered text out. */
import { resolve } from '../../../runner/text/paths.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { Checker } from '../check/checker.js';
import { type FileFinding, pointOf } from '../check/finding.js';
import { type OutsideFinding, placeFindings } from '../check/outside.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import type { Style } from '../output/format.js';
import { type FormatName, FORMATS } from '../output/index.js';
import { readSource } from '../../script/source/read.js';
import { SuppressionsFinder } from '../suppressions/finder.js';
import { applySuppressions, type SplitFindings } from '../suppressions/suppressions.js';

/** Plain data, which a worker is given a copy of. */
export interface Plan {
  readonly scripts: readonly PlannedScript[];
  readonly format: FormatName;
  readonly style: Style;
}

export interface PlannedScript {
  readonly path: string;
  readonly settings: LintSettings;
}

/** Where findings come from, besides chainlint's rules. */
export interface FindingSource {
  /** Throwing refuses the script. */
  findingsOf(scope: Scope, settings: LintSettings): readonly OutsideFinding[];
  /** Whether a finding of this rule would be among them, if there were one. */
  looksFor(rule: string, script: PlannedScript): boolean;
}

export type ScriptResult =
  | { readonly kind: 'checked'; readonly files: readonly FileResult[] }
  | { readonly kind: 'refused'; readonly reason: string };

export interface FileResult {
  /** The absolute path of a sourced file, which another thread may have met too. */
  readonly sourced: string | undefined;
  readonly definitions: number;
  readonly errors: number;
  readonly warnings: number;
  readonly suppressed: number;
  /** A byte string. */
  readonly text: string;
}

export class Linter {
  private readonly checkers = new Map<LintSettings, Checker>();
  private readonly suppressions = new SuppressionsFinder();
  private readonly met = new WeakSet<object>();
  /** The outside findings that have been shown: each script that sources a file brings that file's again. */
  private readonly shown = new Set<string>();

  constructor(
    private readonly plan: Plan,
    private readonly outside?: FindingSource,
  ) {}

  /** The result holds the script, and each file it sources that this linter has not met before. */
  lint({ path, settings }: PlannedScript): ScriptResult {
    const checker = this.checkers.get(settings) ?? new Checker(settings);
    this.checkers.set(settings, checker);
    try {
      const { scope, files } = checker.check(readSource(path));
      const outside = this.outsideFindings(scope, settings);
      const flawed = outside.size > 0 || files.some(({ findings }) => findings.length > 0);
      const suppressions = this.suppressions.find(path, flawed);
      const results: FileResult[] = [];
      for (const { file, findings } of files) {
        if (file === scope.script) {
          const more = outside.get(file);
          outside.delete(file);
          results.push(
            this.render(file, applySuppressions(suppressions, more ? inOrder([...findings, ...more]) : findings), true),
          );
        } else if (!this.met.has(file)) {
          this.met.add(file);
          results.push({
            ...this.render(file, applySuppressions(suppressions, findings), true),
            sourced: resolve(file.source.path),
          });
        }
      }
      // These may differ from script to script, so they cannot go with what is shown of their file only once.
      for (const [file, findings] of outside)
        results.push(this.render(file, applySuppressions(suppressions, inOrder(findings)), false));
      return { kind: 'checked', files: results };
    } catch (error) {
      return { kind: 'refused', reason: error instanceof Error ? error.message : String(error) };
    }
  }

  private outsideFindings(scope: Scope, settings: LintSettings): Map<ParsedFile, FileFinding[]> {
    const byFile = new Map<ParsedFile, FileFinding[]>();
    if (!this.outside) return byFile;
    const keys: string[] = [];
    for (const finding of placeFindings(this.outside.findingsOf(scope, settings), scope)) {
      const { file, start, rule, message, observed } = finding;
      const key = JSON.stringify([resolve(file.source.path), start, rule, message.text, observed]);
      if (this.shown.has(key)) continue;
      keys.push(key);
      const findings = byFile.get(file) ?? [];
      byFile.set(file, findings);
      findings.push(finding);
    }
    for (const key of keys) this.shown.add(key);
    return byFile;
  }

  /** `whole` is false if the file's definitions are counted elsewhere. */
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
