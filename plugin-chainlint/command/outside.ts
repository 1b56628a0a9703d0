import type { LintSettings } from '../../runner/plugin.js';
import type { OutsideFinding } from '../check/outside.js';
import type { Scope } from '../definitions/scope.js';
import type { PlannedScript } from './linter.js';

/** Where findings come from, besides chainlint's rules. */
export interface Outside {
  /** Throwing refuses the script. */
  findingsOf(scope: Scope, settings: LintSettings): readonly OutsideFinding[];
  /** Whether a finding of this rule would be among them, if there were one. */
  looksFor(rule: string, script: PlannedScript): boolean;
}
