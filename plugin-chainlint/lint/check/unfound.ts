/** What unknown-command finds by running a test, where it could not tell from the text. */
import type { LintFinding } from '../../../runner/language.js';
import type { Location } from '../../../runner/plugin.js';
import { unknownCommand } from '../rules/unknown-command.js';
import type { CheckedScript, Checker } from './checker.js';
import { locationOf } from './finding.js';

/** Gives a function that makes the finding for a place, unless that place has had its say. */
export function unfoundReporter(
  { files }: CheckedScript,
  { rules }: Checker,
): (at: Location, name: string) => LintFinding | undefined {
  const rule = unknownCommand.name;
  const severity = rules.active.find((active) => active.rule === unknownCommand)?.severity;
  const keyOf = ({ file, line }: Location): string => `${file}:${line}`;
  const own = files.flatMap(({ findings }) => findings.filter((finding) => finding.rule === rule));
  const said = new Set(own.map((finding) => keyOf(locationOf(finding))));
  return (at, name) => {
    if (!severity || said.has(keyOf(at))) return undefined;
    // An error has to fail each test that it is in.
    if (severity === 'warn') said.add(keyOf(at));
    return { rule, severity, at, message: `'${name}' was not found, and '!' took that for success` };
  };
}
