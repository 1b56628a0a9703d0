/**
 * A message is its name and its fields, each ended by a NUL, which no shell string can hold. One more NUL goes
 * before it, to cut off what a script's trap may have printed while the FIFO was its standard output.
 */
import { decodeByteString } from '../../text/decode.js';
import { pathFromBytes } from '../../text/paths.js';
import { type Fields, type Form, type Message, MESSAGES } from './messages.js';

const GARBLED = 'the harness sent a garbled message; tests cannot run side by side in one script';

function fieldsFrom(take: () => string): Fields {
  return {
    bytes: () => Buffer.from(take(), 'latin1'),
    text: () => decodeByteString(take()),
    path: () => pathFromBytes(take()),
    number: () => Number(take()),
  };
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
  let at = 0;
  const next = fieldsFrom(() => fields[at++] ?? '');
  return (chunk) => {
    const more = chunk.toString('latin1').split('\0');
    more[0] = `${fields.pop()}${more[0]}`;
    fields = fields.slice(at).concat(more);
    for (at = 0; fields.length - at > 2;) {
      const form = FORMS.get(fields[at + 1] ?? '');
      if (form && fields.length - at <= form.count + 2) return;
      at += form ? 2 : 1;
      // Two shells that write at once mix their messages, and one of them would wait for ever.
      onMessage(form ? form.read(next) : { kind: 'bail', text: GARBLED }, form?.waits ?? false);
    }
  };
}
