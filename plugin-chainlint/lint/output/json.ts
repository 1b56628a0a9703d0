import { type FileFinding, locationOf, testTitleOf } from '../check/finding.js';
import { jsonFix } from '../fix/records.js';
import { bytesOf } from '../../../runner/text/bytes.js';
import type { Format } from './format.js';

export const jsonFormat: Format = {
  head: '{"findings":[',
  separator: ',',
  file: ({ findings }) => bytesOf(findings.map((finding) => `\n${JSON.stringify(recordOf(finding))}`).join()),
  tail: ({ scripts, definitions, suppressed }) =>
    `\n],"stats":${JSON.stringify({ scripts, definitions, suppressed: suppressed || undefined })}}\n`,
};

function recordOf(finding: FileFinding): object {
  const { rule, severity, message, observed } = finding;
  return {
    ...locationOf(finding),
    rule,
    severity,
    message: message.text,
    title: testTitleOf(finding) ?? null,
    call: observed?.call,
    stack: observed?.stack,
    fix: jsonFix(finding),
  };
}
