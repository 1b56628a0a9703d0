/** The `caret` format, which shows findings as a compiler does. */
import { type FileFinding, locationOf, pointOf, testTitleOf } from '../check/finding.js';
import { bytesOf, type ByteString, isContinuationByte, readable } from '../../../runner/text/bytes.js';
import { linesOf } from '../../script/source/lines.js';
import type { Span } from '../../syntax/tree.js';
import { adviceOf } from '../fix/declined.js';
import { plural } from '../../../runner/text/plural.js';
import type { Format } from './format.js';
import { type Paint, paintFor } from './paint.js';
import { visible } from '../../../runner/text/visible.js';
import { widthOf } from '../../../runner/text/width.js';

/** The most bytes of a line that are shown before and after a finding's position. */
const CONTEXT_BYTES = 120;
const TAB = '    ';

export const caretFormat: Format = {
  file: ({ findings }, { colour }) => bytesOf(caret(findings, colour)),
  tail({ errors, warnings, suppressed, definitions }) {
    const found = [errors > 0 && plural(errors, 'error'), warnings > 0 && plural(warnings, 'warning')]
      .filter(Boolean)
      .join(' and ');
    const all = suppressed > 0 ? `${found || 'nothing new'}; ${plural(suppressed, 'finding')} suppressed` : found;
    return all && `Checked ${plural(definitions, 'definition')}: ${all}.\n`;
  },
};

export function caret(findings: readonly FileFinding[], colour: boolean): string {
  return findings.map((finding) => show(finding, paintFor(colour))).join('');
}

function show(finding: FileFinding, paint: Paint): string {
  const { source, severity, message, rule } = finding;
  const { file, line, column } = locationOf(finding);
  const lines = linesOf(source);
  const tint = severity === 'error' ? paint.bold.red : paint.bold.yellow;
  const last = Math.min(line + 1, Math.max(line, lines.count));
  const gutter = (label: string, bar = '|'): string => paint.blue(`${label.padStart(String(last).length + 1)} ${bar}`);
  const label = tint(severity === 'error' ? 'error:' : 'warning:');
  const rows = [
    `${paint.bold(`${visible(file)}:${line}:${column}:`)} ${label} ${paint.bold(visible(message.text))} ${paint.dim(`[${visible(rule)}]`)}`,
  ];
  for (let each = Math.max(1, line - 1); each <= last; each++) {
    const whole = lines.spanOf(each);
    const shown = clip(source.text, whole, each === line ? pointOf(finding) : whole.start);
    const lead = shown.start > whole.start ? '…' : '';
    const text = `${lead}${display(source.text.slice(shown.start, shown.end))}${shown.end < whole.end ? '…' : ''}`;
    rows.push(`${gutter(String(each))} ${text}`.trimEnd());
    if (each !== line) continue;
    const { indent, marks } = underline(finding, shown);
    rows.push(`${gutter('')} ${' '.repeat(lead.length + indent)}${tint(marks)}`);
  }
  const title = testTitleOf(finding);
  if (title !== undefined)
    rows.push(`${gutter('', '=')} ${paint.bold('test:')} ${display(bytesOf(title.slice(0, 2 * CONTEXT_BYTES)))}`);
  const advice = adviceOf(finding);
  if (advice) rows.push(`${gutter('', '=')} ${paint.bold('help:')} ${visible(advice)}`);
  return `${rows.join('\n')}\n\n`;
}

function clip(text: string, line: Span, position: number): Span {
  let start = Math.max(line.start, position - CONTEXT_BYTES);
  let end = Math.min(line.end, start + 2 * CONTEXT_BYTES);
  for (let step = 0; step < 3; step++) {
    if (start > line.start && isContinuationByte(text.charCodeAt(start))) start++;
    if (end < line.end && isContinuationByte(text.charCodeAt(end))) end--;
  }
  return { start, end };
}

/** Returns source text to print. Tabs become spaces, because the line numbers would shift the terminal's tab stops. */
function display(bytes: ByteString): string {
  return visible(readable(bytes).replaceAll('\t', TAB));
}

/**
 * Returns the underline: tildes under the span, with a caret at its start, or after its end if something is missing
 * there.
 */
function underline(
  { source: { text }, start, end, message }: FileFinding,
  shown: Span,
): { indent: number; marks: string } {
  const to = Math.min(end, shown.end);
  let from = Math.max(start, shown.start);
  while (from < to - 1 && (text[from] === ' ' || text[from] === '\t')) from++;
  const indent = widthOf(display(text.slice(shown.start, from)));
  const width = Math.max(1, widthOf(display(text.slice(shown.start, to))) - indent);
  if (!message.atEnd) return { indent, marks: '^'.padEnd(width, '~') };
  return { indent, marks: '^'.padStart(text[to - 1] === ';' ? width : width + 1, '~') };
}
