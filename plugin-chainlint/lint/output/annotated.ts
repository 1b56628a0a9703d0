/** The `annotated` format, which is the same as chainlint.pl's. */
import { type FileFinding, locationOf } from '../check/finding.js';
import { titleOf } from '../../script/find.js';
import { bytesOf } from '../../../runner/text/bytes.js';
import type { Span } from '../../syntax/tree.js';
import { visible } from '../../../runner/text/visible.js';
import { adviceOf, isDeclined } from '../fix/declined.js';
import { annotate, contextOf, plainMark } from './annotate.js';
import type { Format } from './format.js';
import { paintFor } from './paint.js';

interface Section {
  readonly title: string;
  readonly span: Span;
  readonly findings: FileFinding[];
}

export const annotatedFormat: Format = {
  file({ file: { source, definitions }, findings }, { colour, emitAll, showDeclined }) {
    if (findings.length === 0 && !emitAll) return '';
    const sections = new Map<number | string, Section>();
    for (const definition of emitAll ? definitions : []) {
      sections.set(definition.body.start, {
        title: titleOf(source.text, definition),
        span: definition.body,
        findings: [],
      });
    }
    for (const finding of findings) {
      const { definition, observed } = finding;
      const span = contextOf(finding);
      // A line outside any test may start where a here-doc body does.
      const key = span === definition?.body && !observed ? span.start : `${span.start} ${observed?.title}`;
      const section = sections.get(key) ?? {
        title: observed
          ? bytesOf(observed.title)
          : definition
            ? titleOf(source.text, definition)
            : '(outside any test)',
        span,
        findings: [],
      };
      section.findings.push(finding);
      sections.set(key, section);
    }
    if (sections.size === 0) return '';

    const paint = paintFor(colour);
    // ansi-colors builds a style each time that its property is read.
    const { blue, dim } = paint;
    const mark = colour ? (text: string): string => paint.inverse.red(`LINT: ${text}`) : plainMark;
    const rows = [paint.bold.blue(`# chainlint: ${bytesOf(source.path)}`)];
    for (const section of [...sections.values()].sort((a, b) => a.span.start - b.span.start)) {
      rows.push(blue(`# chainlint: ${section.title}`));
      for (const { line, text } of annotate(source, section.span, section.findings, mark))
        rows.push(`${dim(String(line))} ${text}`);
      for (const finding of showDeclined ? section.findings : [])
        if (isDeclined(finding.fix?.()))
          rows.push(blue(`# chainlint: line ${locationOf(finding).line}: ${bytesOf(visible(adviceOf(finding)))}`));
    }
    return `${rows.join('\n')}\n`;
  },
};
