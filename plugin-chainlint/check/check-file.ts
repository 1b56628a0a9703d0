/** Runs the rules over one file and over each of its bodies. */
import type { LintSettings } from '../../runner/plugin.js';
import { type Decoded, spanInFile, verbatim } from '../definitions/decoded.js';
import { type ParsedFile, withinLimits } from '../definitions/file.js';
import type { TestDefinition } from '../definitions/find.js';
import type { Scope } from '../definitions/scope.js';
import { noteReported } from '../fix/reported.js';
import { applyRules } from '../rules/apply.js';
import type { ActiveRule } from '../rules/index.js';
import { parse } from '../syntax/parse.js';
import type { Tree } from '../syntax/tree.js';
import { findSilences, type Silence, withoutSilenced } from './disable.js';
import { type FileFinding, pointOf } from './finding.js';

/** The findings of a file, in the order of the places they point at. */
export function checkFile(
  file: ParsedFile,
  scope: Scope,
  rules: readonly ActiveRule[],
  settings: LintSettings,
): FileFinding[] {
  if (rules.length === 0) return [];
  const { source } = file;
  const findings: FileFinding[] = [];
  const silences: Silence[] = [];

  const check = (tree: Tree, decoded: Decoded, definition: TestDefinition | undefined): void => {
    const found = applyRules(rules, { tree, decoded, file, definition, scope, settings });
    if (tree.comments.length > 0) for (const silence of findSilences(source, tree, decoded)) silences.push(silence);
    if (found.length === 0) return;
    for (const { rule, severity, problem } of found) {
      const { start, end } = spanInFile(source.text, decoded, problem);
      const { message, fix } = problem;
      findings.push({
        source,
        start,
        end,
        rule: rule.name,
        severity,
        message,
        definition: problem.definition ?? definition,
        fix,
      });
    }
  };

  withinLimits(source, () => {
    check(file.tree, verbatim(source.text, { start: 0, end: source.text.length }), undefined);
    for (const definition of file.definitions) check(parse(definition.body.text), definition.body, definition);
  });
  findings.sort((a, b) => pointOf(a) - pointOf(b));
  const reported = silences.length > 0 ? withoutSilenced(findings, silences) : findings;
  noteReported(file, reported);
  return reported;
}
