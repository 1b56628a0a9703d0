/** The pass over the scripts that `--suppress-all` and `--prune-suppressions` make before the report. */
import type { LintSettings } from '../../../runner/plugin.js';
import { Checker } from '../check/checker.js';
import { Recorder, type Update } from '../suppressions/record.js';
import type { Survey } from '../suppressions/survey.js';
import { type FindingSource, type PlannedScript, surveyOf } from './linter.js';

/** Updates the suppressions files, and returns a message about each. Throws if one cannot be read or written. */
export function updateSuppressions(
  scripts: readonly PlannedScript[],
  source: FindingSource | undefined,
  update: Update,
): string {
  const recorder = new Recorder();
  const checkers = new Map<LintSettings, Checker>();
  for (const script of scripts) {
    const checker = checkers.get(script.settings) ?? new Checker(script.settings);
    checkers.set(script.settings, checker);
    let survey: Survey;
    try {
      survey = surveyOf(script, checker, source);
    } catch {
      // The script's entries stay as they are, and the report that follows shows the error.
      continue;
    }
    recorder.add(survey);
  }
  return recorder.write(update);
}
