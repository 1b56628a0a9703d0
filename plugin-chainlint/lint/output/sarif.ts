/** SARIF 2.1.0, for code scanning. */
import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type FileFinding, locationOf } from '../check/finding.js';
import { sarifFixes } from '../fix/records.js';
import { RULES } from '../rules/index.js';
import type { Rule } from '../rules/rule.js';
import { bytesOf } from '../../../runner/text/bytes.js';
import { linesOf } from '../../script/source/lines.js';
import { lineFingerprints } from './fingerprint.js';
import { type Format, wordsOf } from './format.js';
import { workspacePath } from './workspace.js';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';

/** GitHub's code scanning rejects a file with more results than this. */
const GITHUB_MAX_RESULTS = 25_000;

type Described = Pick<Rule, 'name' | 'level' | 'summary'> & { readonly page?: string };

/** The rules to describe: lint's, and the audit's, whose findings use this format too. */
const DESCRIBED: readonly Described[] = [
  ...RULES,
  {
    name: 'lost-crash',
    level: 'error',
    summary: 'A test would still pass if a program that it calls crashed.',
    page: 'guides/audit',
  },
];

export const sarifFormat: Format = {
  head: `{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"results":[`,
  separator: ',',
  file({ file: { source }, findings }) {
    if (findings.length === 0) return '';
    const uri = uriOf(source.path);
    const fingerprints = lineFingerprints(
      source,
      findings.map((finding) => locationOf(finding).line),
    );
    return bytesOf(findings.map((finding) => `\n${JSON.stringify(resultOf(finding, uri, fingerprints))}`).join());
  },
  warning: ({ errors, warnings }) =>
    errors + warnings > GITHUB_MAX_RESULTS
      ? `the SARIF has ${errors + warnings} results, and GitHub rejects more than ${GITHUB_MAX_RESULTS}; check fewer scripts or rules, or use --suppress-all`
      : undefined,
  tail({ refusals }, version) {
    const rules = DESCRIBED.map(descriptorOf);
    const toolExecutionNotifications = refusals.map((text) => ({ level: 'error', message: messageOf(text) }));
    const rest = {
      columnKind: 'unicodeCodePoints',
      tool: { driver: { name: 'shtest', version, rules } },
      invocations: [{ executionSuccessful: refusals.length === 0, toolExecutionNotifications }],
    };
    return bytesOf(`\n],${JSON.stringify(rest).slice(1)}]}\n`);
  },
};

function descriptorOf({ name, level, summary, page = 'reference/rules' }: Described): object {
  return {
    id: name,
    shortDescription: messageOf(summary),
    fullDescription: messageOf(`${summary} A shell test with this problem can give the wrong verdict.`),
    help: messageOf(
      `Each alert says what to type, and 'shtest lint --fix' fixes what it safely can. See "${name}" in shtest's docs/${page}.md for examples, and docs/guides/lint.md for how to silence a finding.`,
    ),
    defaultConfiguration: { level: level === 'warn' ? 'warning' : 'error' },
  };
}

function resultOf(finding: FileFinding, uri: string, fingerprints: ReadonlyMap<number, string>): object {
  const { rule, severity, source } = finding;
  const { line, column } = locationOf(finding);
  const end = linesOf(source).locate(finding.end);
  const region = { startLine: line, startColumn: column, endLine: end.line, endColumn: end.column };
  return {
    ruleId: rule,
    // For another plugin's rule this is -1, which in SARIF means that the rule has no description.
    ruleIndex: DESCRIBED.findIndex(({ name }) => name === rule),
    level: severity === 'error' ? 'error' : 'warning',
    message: messageOf(`${wordsOf(finding)}.`),
    locations: [{ physicalLocation: { artifactLocation: { uri }, region } }],
    partialFingerprints: { primaryLocationLineHash: fingerprints.get(line) },
    fixes: sarifFixes(finding, uri),
  };
}

/** Returns a SARIF message. Braces are doubled, because a single one would start a placeholder. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&') };
}

function uriOf(path: string): string {
  const parts = workspacePath(path).split(sep);
  return parts[0] === '..' ? pathToFileURL(path).href : parts.map(encodeURIComponent).join('/');
}
