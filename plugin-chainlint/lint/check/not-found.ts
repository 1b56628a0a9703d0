/** Makes `unknown-command` findings for commands that the shell did not find while it ran a test. */
import type { LintFinding } from '../../../runner/language.js';
import type { Location } from '../../../runner/plugin.js';
import { unknownCommand } from '../rules/unknown-command.js';
import type { CheckedScript, Checker } from './checker.js';
import { locationOf } from './finding.js';

/**
 * Returns a function that makes the finding for a location. It returns undefined if the rule is off, or if that line
 * has already been reported.
 */
export function notFoundReporter(
  { files }: CheckedScript,
  { rules }: Checker,
): (at: Location, name: string) => LintFinding | undefined {
  const rule = unknownCommand.name;
  const severity = rules.active.find((active) => active.rule === unknownCommand)?.severity;
  const keyOf = ({ file, line }: Location): string => `${file}:${line}`;
  const own = files.flatMap(({ findings }) => findings.filter((finding) => finding.rule === rule));
  const reported = new Set(own.map((finding) => keyOf(locationOf(finding))));
  return (at, name) => {
    if (!severity || reported.has(keyOf(at))) return undefined;
    // A warning is shown once, but an error must fail every test that runs the line.
    if (severity === 'warn') reported.add(keyOf(at));
    return { rule, severity, at, message: `'${name}' was not found, and '!' took that for success` };
  };
}
