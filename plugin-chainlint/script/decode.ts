/** Removes quotes as the shell would. */
import { asBytes, bytesOf, type ByteString } from '../../runner/text/bytes.js';
import { Char } from '../syntax/characters.js';
import { parseHeredocParts } from '../syntax/parse.js';
import type { Heredoc, Part, Span, Word } from '../syntax/tree.js';
import { type Decoded, HOLE, type Piece, type Quoting, verbatim } from './decoded.js';

/** Returns a word without its quotes, and with a `HOLE` in place of each expansion. */
export function decodeWord(file: ByteString, word: Word): Decoded {
  const first = word.parts[0];
  if (!first) return verbatim(file, word);
  const isLiteral = first.kind === 'single' || (first.kind === 'double' && first.parts.length === 0);
  if (isLiteral && first.start === word.start && first.end === word.end)
    return verbatim(file, inside(file, first), first.kind);
  const decoder = new Decoder(file, false);
  decoder.addMixed(word, word.parts, 'none');
  const last = word.parts[word.parts.length - 1];
  const start = first.start === word.start ? inside(file, first).start : word.start;
  const end = last?.end === word.end ? inside(file, last).end : word.end;
  return { start, end, text: asBytes(decoder.text), pieces: decoder.pieces.slice() };
}

/** Returns the text that a here-doc supplies, with a `HOLE` in place of each expansion. */
export function decodeHeredoc(file: ByteString, { content, quoted, stripsTabs }: Heredoc): Decoded {
  const decoder = new Decoder(file, stripsTabs);
  if (quoted) decoder.addText(content.start, content.end, 'quoted-heredoc');
  else decoder.addMixed(content, parseHeredocParts(file, content), 'heredoc');
  return { start: content.start, end: content.end, text: asBytes(decoder.text), pieces: decoder.pieces.slice() };
}

/** Returns the span of a part without its quotes. The closing quote may be missing at the end of the file. */
function inside(file: string, part: Part): Span {
  if (part.kind !== 'single' && part.kind !== 'double' && part.kind !== 'ansi')
    return { start: part.start, end: part.end };
  const start = part.start + (file.charCodeAt(part.start) === Char.Dollar ? 2 : 1);
  const closed = part.end > start && file.charCodeAt(part.end - 1) === file.charCodeAt(start - 1);
  return { start, end: closed ? part.end - 1 : part.end };
}

const ANSI_ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|c.|[abeEfnrtv\\'"?])/g;
const CONTROLS: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

function ansiValue(escape: string): string {
  const letter = escape.charAt(1);
  if (letter === 'c') return String.fromCharCode(escape.charCodeAt(2) & 0x1f);
  if (letter === 'x') return String.fromCharCode(parseInt(escape.slice(2), 16));
  if (letter === 'u' || letter === 'U')
    return bytesOf(String.fromCodePoint(Math.min(parseInt(escape.slice(2), 16), 0x10ffff)));
  if (letter >= '0' && letter <= '7') return String.fromCharCode(parseInt(escape.slice(1), 8) & 0xff);
  return CONTROLS[letter] ?? letter;
}

class Decoder {
  text = '';
  readonly pieces: Piece[] = [];
  private readonly file: string;
  private readonly stripsTabs: boolean;

  constructor(file: string, stripsTabs: boolean) {
    this.file = file;
    this.stripsTabs = stripsTabs;
  }

  /** Adds a span that has both plain text and parts. */
  addMixed({ start, end }: Span, parts: readonly Part[], quoting: Quoting): void {
    let at = start;
    for (const part of parts) {
      if (part.start > at) this.addText(at, part.start, quoting);
      this.addPart(part, quoting);
      at = part.end;
    }
    if (end > at || quoting !== 'none') this.addText(at, Math.max(at, end), quoting);
  }

  addText(start: number, end: number, quoting: Quoting): void {
    const { file } = this;
    if (!this.stripsTabs) return this.add('text', start, end, quoting, file.slice(start, end));
    for (let at = start; at < end;) {
      if (file[at - 1] === '\n' && (quoting !== 'heredoc' || at > start || !this.followsContinuation(at)))
        while (at < end && file[at] === '\t') at++;
      const next = at + file.slice(at, end).indexOf('\n') + 1;
      const stop = next > at ? next : end;
      this.add('text', at, stop, quoting, file.slice(at, stop));
      at = stop;
    }
  }

  /** Returns whether the line before `at` ends with a backslash. `<<-` does not strip the tabs of a continued line. */
  private followsContinuation(at: number): boolean {
    return this.file[at - 2] === '\\';
  }

  private addPart(part: Part, quoting: Quoting): void {
    const { start, end } = inside(this.file, part);
    if (part.kind === 'single') this.addText(start, end, 'single');
    else if (part.kind === 'double') this.addMixed({ start, end }, part.parts, 'double');
    else if (part.kind === 'ansi') this.addAnsi(start, end);
    else if (part.kind !== 'escape') this.add('hole', start, end, quoting, HOLE);
    else if (this.file[start + 1] !== '\n') this.add('escape', start, end, quoting, this.file.charAt(start + 1));
  }

  private addAnsi(start: number, end: number): void {
    let at = start;
    for (const { 0: escape, index } of this.file.slice(start, end).matchAll(ANSI_ESCAPE)) {
      this.addText(at, start + index, 'ansi');
      at = start + index + escape.length;
      this.add('escape', start + index, at, 'ansi', ansiValue(escape));
    }
    this.addText(at, end, 'ansi');
  }

  private add(kind: Piece['kind'], start: number, end: number, quoting: Quoting, value: string): void {
    this.pieces.push({ kind, at: this.text.length, start, end, quoting });
    this.text += value;
  }
}
