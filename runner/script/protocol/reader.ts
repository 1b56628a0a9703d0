/**
 * Parses the stream of messages. A message is a name and its fields, each ended by a NUL, which no shell string can
 * contain. An extra NUL before it separates it from anything that a script's trap printed to the FIFO.
 */
import { decodeByteString } from '../../text/decode.js';
import { pathFromBytes } from '../../text/paths.js';
import { type Fields, type Form, type Message, MESSAGES } from './messages.js';

const GARBLED = 'the harness sent a garbled message; the tests of one script cannot run in parallel';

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

/** Returns a function that accepts the stream in chunks of any size, and calls `onMessage` for each message. */
export function messageReader(onMessage: (message: Message, waits: boolean) => void): (chunk: Buffer) => void {
  // Fields are kept as latin1 strings, which are the fastest to split. The last one is still incomplete.
  let fields = [''];
  let at = 0;
  const next = fieldsFrom(() => fields[at++] ?? '');
  return (chunk) => {
    const more = chunk.toString('latin1').split('\0');
    more[0] = `${fields.pop()}${more[0]}`;
    fields = at < fields.length ? fields.slice(at).concat(more) : more;
    for (at = 0; fields.length - at > 2;) {
      const form = FORMS.get(fields[at + 1] ?? '');
      if (form && fields.length - at <= form.count + 2) return;
      at += form ? 2 : 1;
      // If two shells write at once, their messages are mixed. Stop the script, or one of them would wait forever.
      onMessage(form ? form.read(next) : { kind: 'bail', text: GARBLED }, form?.waits ?? false);
    }
  };
}
