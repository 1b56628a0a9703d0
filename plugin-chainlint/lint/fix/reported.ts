/** Which findings a file has, for a fix that is safe only together with theirs. */
import type { FileFinding } from '../check/finding.js';
import { spanInFile } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import type { Code } from '../rules/rule.js';
import type { Span } from '../../syntax/tree.js';

/** A tree and its place: all that a fix needs to know. */
export type Site = Pick<Code, 'tree' | 'decoded' | 'file' | 'scope'>;

/** Only the spans, since a finding would keep its file's tree in memory. */
const spansByFile = new WeakMap<ParsedFile, ReadonlySet<string>>();
const keyOf = ({ start, end }: Span): string => `${start} ${end}`;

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
  const flows = findings.filter(({ rule }) => FLOW_RULES.includes(rule));
  if (flows.length > 0) spansByFile.set(file, new Set(flows.map(keyOf)));
  else spansByFile.delete(file);
}

/** Whether one of those rules has reported just this span of the tree. */
export function isReported({ file, decoded }: Site, span: Span): boolean {
  return spansByFile.get(file)?.has(keyOf(spanInFile(file.source.text, decoded, span))) ?? false;
}
