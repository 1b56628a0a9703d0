/** The work of one thread: scripts in, rendered text out. */
import { resolve } from 'node:path';
import type { LintSettings } from '../../runner/plugin.js';
import { Checker } from '../check/checker.js';
import type { Style } from '../output/format.js';
import { type FormatName, FORMATS } from '../output/index.js';
import { readSource } from '../source/read.js';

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

export type ScriptResult =
  | { readonly kind: 'checked'; readonly files: readonly FileResult[] }
  | { readonly kind: 'refused'; readonly reason: string };

export interface FileResult {
  /** The absolute path of a sourced file, which another thread may have met too. */
  readonly sourced: string | undefined;
  readonly definitions: number;
  readonly errors: number;
  readonly warnings: number;
  /** A byte string. */
  readonly text: string;
}

export class Linter {
  private readonly plan: Plan;
  private readonly checkers = new Map<LintSettings, Checker>();
  private readonly met = new WeakSet<object>();

  constructor(plan: Plan) {
    this.plan = plan;
  }

  /** The result holds the script, and each file it sources that this linter has not met before. */
  lint({ path, settings }: PlannedScript): ScriptResult {
    const checker = this.checkers.get(settings) ?? new Checker(settings);
    this.checkers.set(settings, checker);
    try {
      const { scope, files } = checker.check(readSource(path));
      const results: FileResult[] = [];
      for (const checked of files) {
        const { file, findings } = checked;
        if (this.met.has(file)) continue;
        if (file !== scope.script) this.met.add(file);
        const errors = findings.filter(({ severity }) => severity === 'error').length;
        results.push({
          sourced: file === scope.script ? undefined : resolve(file.source.path),
          definitions: file.definitions.length,
          errors,
          warnings: findings.length - errors,
          text: FORMATS[this.plan.format].file(checked, this.plan.style),
        });
      }
      return { kind: 'checked', files: results };
    } catch (error) {
      return { kind: 'refused', reason: error instanceof Error ? error.message : String(error) };
    }
  }
}
