/**
 * A message is its name and its fields, each ended by a NUL, which no shell string can hold. One more NUL goes
 * before it, to cut off what a script's trap may have printed while the FIFO was its standard output.
 */
import { decode } from '../../decode.js';
import { pathFromBytes } from '../../paths.js';
import { type Fields, type Form, type Message, MESSAGES } from './messages.js';

const GARBLED = 'the harness sent a garbled message; tests cannot run side by side in one script';

function fieldsFrom(take: () => string): Fields {
  const bytes = (): Buffer => Buffer.from(take(), 'latin1');
  return { bytes, text: () => decode(bytes()), path: () => pathFromBytes(bytes()), number: () => Number(take()) };
}

export function fieldCount(form: Form<Message>): number {
  let count = 0;
  form.read(fieldsFrom(() => String(count++)));
  return count;
}

const FORMS = new Map(MESSAGES.map((form) => [form.kind, { ...form, count: fieldCount(form) }]));

/** Gives a function that takes the stream in pieces of any size. */
export function messageReader(onMessage: (message: Message, waits: boolean) => void): (chunk: Buffer) => void {
  // A character for each byte, which splits fastest. The last field is not yet whole.
  let fields = [''];
  const next = fieldsFrom(() => fields.shift() ?? '');
  return (chunk) => {
    const [rest = '', ...more] = chunk.toString('latin1').split('\0');
    fields = [...fields.slice(0, -1), fields.at(-1) + rest, ...more];
    while (fields.length > 2) {
      const form = FORMS.get(fields[1] ?? '');
      if (form && fields.length <= form.count + 2) return;
      fields.splice(0, form ? 2 : 1);
      // Two shells that write at once mix their messages, and one of them would wait for ever.
      onMessage(form ? form.read(next) : { kind: 'bail', text: GARBLED }, form?.waits ?? false);
    }
  };
}
