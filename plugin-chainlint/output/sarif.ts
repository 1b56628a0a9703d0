/** SARIF 2.1.0, for code scanning. */
import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type FileFinding, locationOf } from '../check/finding.js';
import { sarifFixes } from '../fix/records.js';
import { RULES } from '../rules/index.js';
import { bytesOf } from '../source/encoding.js';
import { linesOf } from '../source/lines.js';
import type { Format } from './format.js';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';

export const sarifFormat: Format = {
  head: `{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"results":[`,
  separator: ',',
  file: ({ findings }) => bytesOf(findings.map((finding) => `\n${JSON.stringify(resultOf(finding))}`).join()),
  tail({ refusals }, version) {
    const rules = RULES.map(({ name, summary }) => ({ id: name, shortDescription: messageOf(summary) }));
    const toolExecutionNotifications = refusals.map((text) => ({ level: 'error', message: messageOf(text) }));
    const rest = {
      columnKind: 'unicodeCodePoints',
      tool: { driver: { name: 'shtest', version, rules } },
      invocations: [{ executionSuccessful: refusals.length === 0, toolExecutionNotifications }],
    };
    return bytesOf(`\n],${JSON.stringify(rest).slice(1)}]}\n`);
  },
};

function resultOf(finding: FileFinding): object {
  const { rule, severity, message, source } = finding;
  const { file, line, column } = locationOf(finding);
  const end = linesOf(source).locate(finding.end);
  const region = { startLine: line, startColumn: column, endLine: end.line, endColumn: end.column };
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ name }) => name === rule),
    level: severity === 'error' ? 'error' : 'warning',
    message: messageOf(`${message.text}: ${message.advice}.`),
    locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
    fixes: sarifFixes(finding, uriOf(file)),
  };
}

/** A single brace would start a placeholder. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&') };
}

function uriOf(path: string): string {
  return isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join('/');
}
