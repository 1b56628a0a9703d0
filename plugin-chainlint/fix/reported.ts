/** Which findings a file has, for a fix that is safe only together with theirs. */
import type { FileFinding } from '../check/finding.js';
import { spanInFile } from '../definitions/decoded.js';
import type { ParsedFile } from '../definitions/file.js';
import type { Code } from '../rules/rule.js';
import type { Span } from '../syntax/tree.js';

/** A tree and its place: all that a fix needs to know. */
export type Site = Pick<Code, 'tree' | 'decoded' | 'file' | 'scope'>;

const findingsByFile = new WeakMap<ParsedFile, readonly FileFinding[]>();
const keys = new WeakMap<readonly FileFinding[], ReadonlySet<string>>();

/** The rules whose fixes change where a failure goes. They rely on one another, so they are applied together. */
export const FLOW_RULES: readonly string[] = [
  'broken-chain',
  'masked-break',
  'unchecked-loop',
  'masked-loop',
  'bypassed-chain',
  'dangling-operator',
  'unchained-helper',
];

/** `findings` are those that are neither off nor silenced. */
export function noteReported(file: ParsedFile, findings: readonly FileFinding[]): void {
  if (findings.length > 0) findingsByFile.set(file, findings);
  else findingsByFile.delete(file);
}

/** Whether one of those rules has reported just this span of the tree. */
export function isReported({ file, decoded }: Site, span: Span): boolean {
  const findings = findingsByFile.get(file);
  if (!findings) return false;
  const keyOf = ({ start, end }: Span): string => `${start} ${end}`;
  const known = keys.get(findings) ?? new Set(findings.filter(({ rule }) => FLOW_RULES.includes(rule)).map(keyOf));
  keys.set(findings, known);
  return known.has(keyOf(spanInFile(file.source.text, decoded, span)));
}
