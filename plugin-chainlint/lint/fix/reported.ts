/** Remembers which findings a file has, because some fixes are safe only if other findings are fixed too. */
import type { FileCode } from '../../script/code.js';
import { spanInFile } from '../../script/decoded.js';
import { fact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import type { Span } from '../../syntax/tree.js';
import type { FileFinding } from '../check/finding.js';

/** The rules whose fixes change where a failure goes. These fixes depend on one another, so they are applied together. */
export const CHAIN_RULES: readonly string[] = [
  'broken-chain',
  'masked-break',
  'unchecked-loop',
  'masked-loop',
  'bypassed-chain',
  'dangling-operator',
  'unchained-helper',
];

/** The spans of a file's findings. The findings are not stored, because each would keep its body's tree in memory. */
const reportedSpans = fact<ParsedFile, Set<string>>(() => new Set());
const keyOf = ({ start, end }: Span): string => `${start} ${end}`;

/** Replaces what is remembered for a file. `findings` excludes those that are disabled. */
export function noteReported(file: ParsedFile, findings: readonly FileFinding[]): void {
  const spans = reportedSpans(file);
  spans.clear();
  for (const finding of findings) if (CHAIN_RULES.includes(finding.rule)) spans.add(keyOf(finding));
}

/** Returns whether one of `CHAIN_RULES` has reported exactly this span of the tree. */
export function isReported({ file, decoded }: FileCode, span: Span): boolean {
  return reportedSpans(file).has(keyOf(spanInFile(file.source.text, decoded, span)));
}
