/**
 * Converts lint's positions to the protocol's. Lint counts characters and ends a line at LF. The protocol counts UTF-16
 * code units and also ends a line at CR.
 */
import type { Position, Range as ProtocolRange, TextEdit as ProtocolEdit } from 'vscode-languageserver';
import type { Position as LintPosition, Range, TextEdit } from '../plugin.js';
import { TextDocument } from './protocol-library.js';

/** The positions of one version of a text. */
export class Positions {
  private readonly document: TextDocument;
  private starts: number[] | undefined;

  constructor(readonly text: string) {
    this.document = TextDocument.create('', '', 0, text);
  }

  range({ start, end }: Range): ProtocolRange {
    return { start: this.position(start), end: this.position(end) };
  }

  restOfLine(start: LintPosition): ProtocolRange {
    return this.range({ start, end: { line: start.line, column: Infinity } });
  }

  edit({ range, text }: TextEdit): ProtocolEdit {
    return { range: this.range(range), newText: text };
  }

  /** Returns one edit that changes the text to `after`. It leaves out the unchanged lines at the start and the end. */
  changeTo(after: string): ProtocolEdit {
    const [old, fresh] = [this.text.split(/(?<=\n)/), after.split(/(?<=\n)/)];
    const most = Math.min(old.length, fresh.length);
    let [head, tail] = [0, 0];
    while (head < most && old[head] === fresh[head]) head++;
    while (head + tail < most && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
    const startOf = (line: number): Position => this.document.positionAt(old.slice(0, line).join('').length);
    return {
      range: { start: startOf(head), end: startOf(old.length - tail) },
      newText: fresh.slice(head, fresh.length - tail).join(''),
    };
  }

  /** A position past the end of its line, or of the text, is moved back to that end. */
  private position({ line, column }: LintPosition): Position {
    const { text } = this;
    this.starts ??= [text.startsWith('\ufeff') ? 1 : 0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
    const start = this.starts[Math.max(0, line - 1)] ?? text.length;
    const content = text.slice(start, this.starts[Math.max(1, line)]);
    const length = content.length - (content.endsWith('\r\n') ? 2 : content.endsWith('\n') ? 1 : 0);
    const before = column > 1 ? column - 1 : 0;
    const units = /[\ud800-\udbff]/.test(content) ? [...content].slice(0, before).join('').length : before;
    return this.document.positionAt(start + Math.min(units, length));
  }
}
