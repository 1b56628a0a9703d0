/**
 * What the harness says. A message is its name and its fields, each ended by a NUL, which no shell string can hold.
 * One more NUL goes before it, to cut off what a script's trap may have printed while the FIFO was its standard output.
 */
import { decode } from '../decode.js';

export type Expectation = 'success' | 'failure' | 'unstable' | 'custom';

/** Messages about the script's library. The shell waits for an answer to each. */
export type LibraryMessage =
  | { kind: 'source'; file: string; cwd: string; searchPath: string; outputDirectory: string }
  | { kind: 'loaded'; index: number; tests: number; directories: string[]; cwd: string }
  | { kind: 'builtin'; outputDirectory: string; cwd: string };

/** What `test_done` says. */
export interface Done {
  readonly skipAll: string;
  readonly failures: number;
  readonly ownTap: boolean;
  readonly chainLint: string;
}

export type TestMessage =
  // The shell waits for an answer to these.
  | { kind: 'test'; expectation: Expectation; title: Buffer; body: Buffer; skipList: string; chainLint: string }
  | { kind: 'misused'; name: string; count: number; first: string }
  | { kind: 'lacking'; needed: string; missing: string; why: string }
  | { kind: 'unsound'; swallowed: boolean; parses: string }
  | { kind: 'ran' | 'cleaned'; number: number; status: number }
  | { kind: 'verdict'; verdict: string; title: string }
  | ({ kind: 'done' } & Done)
  // It does not wait after these.
  | { kind: 'ahead'; expectation: Expectation; title: Buffer; body: Buffer }
  | { kind: 'passed'; number: number }
  | ({ kind: 'ended' } & Done)
  | { kind: 'unfinished' }
  | { kind: 'bug' | 'bail' | 'warning' | 'signal'; text: string };

export type Message = LibraryMessage | TestMessage | { kind: 'foreseen' };

interface Fields {
  bytes(): Buffer;
  text(): string;
  number(): number;
}

const EXPECTATIONS: readonly Expectation[] = ['success', 'failure', 'unstable', 'custom'];

/** By name: the number of fields, and how to read them. */
const FORMS = new Map<string, [number, (next: Fields) => Message]>([
  [
    'source',
    [
      4,
      (next) => ({
        kind: 'source',
        file: next.text(),
        cwd: next.text(),
        searchPath: next.text(),
        outputDirectory: next.text(),
      }),
    ],
  ],
  ['foreseen', [0, () => ({ kind: 'foreseen' })]],
  [
    'loaded',
    [
      6,
      (next) => ({
        kind: 'loaded',
        index: next.number(),
        tests: next.number(),
        directories: [next.text(), next.text(), next.text()].filter(Boolean),
        cwd: next.text(),
      }),
    ],
  ],
  ['builtin', [2, (next) => ({ kind: 'builtin', outputDirectory: next.text(), cwd: next.text() })]],
  [
    'test',
    [
      5,
      (next) => ({
        kind: 'test',
        expectation: expectation(next.text()),
        title: next.bytes(),
        body: next.bytes(),
        skipList: next.text(),
        chainLint: next.text(),
      }),
    ],
  ],
  [
    'misused',
    [3, (next) => ({ kind: 'misused', name: `test_expect_${next.text()}`, count: next.number(), first: next.text() })],
  ],
  ['lacking', [3, (next) => ({ kind: 'lacking', needed: next.text(), missing: next.text(), why: next.text() })]],
  ['unsound', [2, (next) => ({ kind: 'unsound', swallowed: next.text() === 'swallowed', parses: next.text() })]],
  ['ran', [2, (next) => ({ kind: 'ran', number: next.number(), status: next.number() })]],
  ['cleaned', [2, (next) => ({ kind: 'cleaned', number: next.number(), status: next.number() })]],
  ['verdict', [2, (next) => ({ kind: 'verdict', verdict: next.text(), title: next.text() })]],
  ['done', [4, (next) => done('done', next)]],
  ['ended', [4, (next) => done('ended', next)]],
  [
    'ahead',
    [3, (next) => ({ kind: 'ahead', expectation: expectation(next.text()), title: next.bytes(), body: next.bytes() })],
  ],
  ['passed', [1, (next) => ({ kind: 'passed', number: next.number() })]],
  ['unfinished', [0, () => ({ kind: 'unfinished' })]],
  ['bug', [1, (next) => ({ kind: 'bug', text: next.text() })]],
  ['bail', [1, (next) => ({ kind: 'bail', text: next.text() })]],
  ['warning', [1, (next) => ({ kind: 'warning', text: next.text() })]],
  ['signal', [1, (next) => ({ kind: 'signal', text: next.text() })]],
]);

function done(kind: 'done' | 'ended', next: Fields): Message {
  return { kind, skipAll: next.text(), failures: next.number(), ownTap: next.number() > 0, chainLint: next.text() };
}

function expectation(name: string): Expectation {
  return EXPECTATIONS.find((each) => each === name) ?? 'success';
}

/** Gives a function that takes the stream in pieces of any size. Fields are held as Latin-1, a character a byte, which splits fastest. */
export function messageReader(onMessage: (message: Message) => void): (chunk: Buffer) => void {
  let partial = '';
  let begun = false;
  let form: [number, (next: Fields) => Message] | undefined;
  const fields: string[] = [];
  const next: Fields = {
    bytes: () => Buffer.from(fields.shift() ?? '', 'latin1'),
    text: () => (/[\x80-\xff]/.test(fields[0] ?? '') ? decode(next.bytes()) : (fields.shift() ?? '')),
    number: () => Number(fields.shift()),
  };

  function take(field: string): void {
    if (!begun) return void (begun = true);
    if (form) fields.push(field);
    else form = FORMS.get(field);
    // Two shells that write at once mix their messages, and one of them would wait for ever.
    if (!form)
      return onMessage({
        kind: 'bail',
        text: 'the harness sent a garbled message; tests cannot run side by side in one script',
      });
    if (fields.length < form[0]) return;
    const message = form[1](next);
    form = undefined;
    begun = false;
    onMessage(message);
  }

  return (chunk) => {
    const text = chunk.toString('latin1');
    let start = 0;
    for (let end = text.indexOf('\0'); end >= 0; end = text.indexOf('\0', start)) {
      const field = partial + text.slice(start, end);
      partial = '';
      start = end + 1;
      take(field);
    }
    partial += text.slice(start);
  };
}
