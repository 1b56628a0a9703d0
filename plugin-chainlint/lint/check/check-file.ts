/** Runs the rules over one file and over each of its test bodies. */
import type { LintSettings } from '../../../runner/plugin.js';
import type { ScriptCode } from '../../script/code.js';
import { spanInFile, verbatim } from '../../script/decoded.js';
import { type ParsedFile, withFileName } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { parse } from '../../syntax/parse.js';
import { noteReported } from '../fix/reported.js';
import { applyRules, type RuleProblem, type RuleSet } from '../rules/apply.js';
import { silencesOf, withoutSilenced } from './disable.js';
import { type FileFinding, pointOf } from './finding.js';

/** Returns the findings of a file in source order, without those that a comment disables. */
export function checkFile(file: ParsedFile, scope: Scope, rules: RuleSet, settings: LintSettings): FileFinding[] {
  if (rules.active.length === 0) return [];
  const { source } = file;
  const findings: FileFinding[] = [];
  const check = (code: ScriptCode): void => {
    applyRules(rules, code, settings).forEach((problem) => findings.push(findingOf(code, problem)));
  };
  try {
    const whole = verbatim(source.text, { start: 0, end: source.text.length });
    check({ tree: file.tree, decoded: whole, file, definition: undefined, scope });
    // The trees of the bodies are not kept: most are never needed again, and short-lived objects are cheap to free.
    file.definitions.forEach((definition) =>
      check({ tree: parse(definition.body.text), decoded: definition.body, file, definition, scope }),
    );
  } catch (error) {
    throw withFileName(error, source);
  }
  findings.sort((a, b) => pointOf(a) - pointOf(b));
  const reported = findings.length > 0 ? withoutSilenced(findings, silencesOf(file)) : findings;
  noteReported(file, reported);
  return reported;
}

function findingOf(
  { file: { source }, decoded, definition }: ScriptCode,
  { rule, severity, problem }: RuleProblem,
): FileFinding {
  const { start, end } = spanInFile(source.text, decoded, problem);
  const { message, fix } = problem;
  return { source, start, end, rule: rule.name, severity, message, definition: problem.definition ?? definition, fix };
}
