/** Inserts a mark into the source at each finding. */
import type { SourceLine } from '../../../runner/language/probes.js';
import type { FileFinding } from '../check/finding.js';
import { bytesOf } from '../../../runner/text/bytes.js';
import { linesOf } from '../../script/source/lines.js';
import type { Source } from '../../script/source/source.js';
import type { Span } from '../../syntax/tree.js';

export type Mark = (text: string) => string;

export const plainMark: Mark = (text) => `?!LINT: ${text}?!`;

/** Returns the marked lines of `span`, as byte strings. A body's first line is omitted if it is empty. */
export function annotate(source: Source, span: Span, findings: readonly FileFinding[], mark: Mark): SourceLine[] {
  const { text } = source;
  let marked = '';
  let at = span.start;
  let spaced = false;
  for (const { end, message } of findings.toSorted((a, b) => a.end - b.end)) {
    const position = Math.min(Math.max(end, at), span.end);
    if (position > at) spaced = isBlank(text[position - 1]);
    marked += `${text.slice(at, position)}${spaced ? '' : ' '}${mark(bytesOf(message.text).replace(/[\r\n]+/g, ' '))}`;
    spaced = position < span.end && !isBlank(text[position]);
    if (spaced) marked += ' ';
    at = position;
  }
  const texts = (marked + text.slice(at, span.end)).split('\n');
  if (texts.at(-1) === '') texts.pop();
  const first = linesOf(source).lineAt(span.start);
  const lines = texts.map((each, index) => ({ line: first + index, text: each }));
  return texts[0] === '' ? lines.slice(1) : lines;
}

function isBlank(character: string | undefined): boolean {
  return character === ' ' || character === '\t' || character === '\n';
}

/** Returns the source to show for a finding: its test's body, or else the line of its mark. */
export function contextOf({ definition, source, end }: FileFinding): Span {
  if (definition && definition.body.start <= end && end <= definition.body.end) return definition.body;
  const lines = linesOf(source);
  return lines.spanOf(lines.lineAt(Math.max(0, end - 1)));
}
