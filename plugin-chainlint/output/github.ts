/** GitHub's workflow commands. */
import { type FileFinding, locationOf } from '../check/finding.js';
import { bytesOf } from '../source/encoding.js';
import type { Format } from './format.js';

export const githubFormat: Format = {
  file: ({ findings }) => bytesOf(findings.map(commandOf).join('')),
};

function commandOf(finding: FileFinding): string {
  const { rule, severity, message } = finding;
  const { file, line, column } = locationOf(finding);
  const path = file.replace(/[%\r\n:,]/g, (character) => encodeURIComponent(character));
  const text = `${message.text}: ${message.advice}`.replace(/[%\r\n]/g, (character) => encodeURIComponent(character));
  return `::${severity === 'error' ? 'error' : 'warning'} file=${path},line=${line},col=${column},title=${rule}::${text}\n`;
}
