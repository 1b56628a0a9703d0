/** Runs the rules over one file and over each of its bodies. */
import type { LintSettings } from '../../../runner/plugin.js';
import { spanInFile, verbatim } from '../../script/decoded.js';
import { type ParsedFile, withFileName } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { noteReported } from '../fix/reported.js';
import { type Applier, applierOf, type RuleProblem } from '../rules/apply.js';
import type { ActiveRule } from '../rules/index.js';
import type { Code } from '../rules/rule.js';
import { parse } from '../../syntax/parse.js';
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
  const found: Found = { findings: [], silences: [] };
  const { findings, silences } = found;
  const applier = applierOf(rules);
  const { report } = applier;
  try {
    const whole = verbatim(source.text, { start: 0, end: source.text.length });
    check(applier, { tree: file.tree, decoded: whole, file, definition: undefined, scope, settings, report }, found);
    file.definitions.forEach((definition) => {
      const decoded = definition.body;
      check(applier, { tree: parse(decoded.text), decoded, file, definition, scope, settings, report }, found);
    });
  } catch (error) {
    throw withFileName(error, source);
  }
  findings.sort((a, b) => pointOf(a) - pointOf(b));
  const reported = silences.length > 0 ? withoutSilenced(findings, silences) : findings;
  noteReported(file, reported);
  return reported;
}

interface Found {
  readonly findings: FileFinding[];
  readonly silences: Silence[];
}

function check(applier: Applier, code: Code, { findings, silences }: Found): void {
  const problems = applier.apply(code);
  if (problems.length > 0) for (const problem of problems) findings.push(findingOf(code, problem));
  if (code.tree.comments.length > 0)
    for (const silence of findSilences(code.file.source, code.tree, code.decoded)) silences.push(silence);
}

function findingOf(
  { file: { source }, decoded, definition }: Code,
  { rule, severity, problem }: RuleProblem,
): FileFinding {
  const { start, end } = spanInFile(source.text, decoded, problem);
  const { message, fix } = problem;
  return { source, start, end, rule: rule.name, severity, message, definition: problem.definition ?? definition, fix };
}
