/** Checks the scripts for `--suppress-all` and `--prune-suppressions`. */
import { basename } from 'node:path';
import type { LintSettings } from '../../../runner/plugin.js';
import { checkFile } from '../check/check-file.js';
import { Checker, GRAMMAR_RULES } from '../check/checker.js';
import { placeFindings } from '../check/outside.js';
import { activeRules } from '../rules/index.js';
import { maskedExit } from '../rules/masked-exit.js';
import { bytesOf } from '../../../runner/text/bytes.js';
import { readSource } from '../../script/source/read.js';
import { writtenLeaks } from '../suppressions/check-117.js';
import { Recorder, type Survey } from '../suppressions/record.js';
import type { FindingSource, PlannedScript } from './linter.js';

/** Throws if a suppressions file cannot be read. */
export function surveyAll(scripts: readonly PlannedScript[], outside: FindingSource | undefined): Recorder {
  const recorder = new Recorder();
  const checkers = new Map<LintSettings, Checker>();
  for (const { path, settings } of scripts) {
    const checker = checkers.get(settings) ?? new Checker(settings);
    checkers.set(settings, checker);
    let survey: Survey;
    try {
      survey = surveyOf(path, checker, outside);
    } catch {
      // Its entries stay as they are, and the lint that follows gives the cause.
      continue;
    }
    recorder.add(path, survey);
  }
  return recorder;
}

function surveyOf(path: string, checker: Checker, outside: FindingSource | undefined): Survey {
  const { settings } = checker;
  const rules = activeRules(settings);
  const { scope, files } = checker.check(readSource(path));
  // The checker remembers a sourced file's findings under the first script. A run of another alone may find others.
  const own = files.flatMap(({ file, findings }) =>
    file === scope.script || file.definitions.length === 0
      ? findings
      : [
          ...findings.filter(({ definition }) => !definition),
          ...checkFile(file, scope, rules, settings).filter(({ definition }) => definition),
        ],
  );
  const origins = files.flatMap(({ file }) => file.definitions.map((definition) => ({ file, definition })));
  const isActive = (name: string): boolean => rules.active.some(({ rule }) => rule.name === name);
  const namesProgram = (code: string): boolean =>
    settings.programs.some((program) => code.includes(bytesOf(basename(program).replace(/[${}]/g, ''))));
  return {
    findings: [...own, ...placeFindings(outside?.findingsOf(scope, settings) ?? [], scope)],
    leaks: settings.enabled ? origins.flatMap((origin) => writtenLeaks(origin, scope, settings)) : [],
    // A slip outside the tests may hide the rest of its file.
    checked: files
      .filter(({ findings }) => !findings.some(({ definition, rule }) => !definition && GRAMMAR_RULES.includes(rule)))
      .map(({ file }) => file.source.path),
    lookedFor: (rule, code) =>
      isActive(rule)
        ? rule !== maskedExit.name || namesProgram(code)
        : outside?.looksFor(rule, { path, settings }) === true,
  };
}
