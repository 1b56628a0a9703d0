import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { Capture } from '../../../../runner/script/output/capture.js';
import { decode } from '../../../../runner/text/decode.js';
import { Fifo } from '../../../../runner/script/protocol/fifo.js';
import { messageReader } from '../../../../runner/script/protocol/reader.js';

const options = { seed: 117, numRuns: 100 };

function feed(bytes, sizes, take) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) take(bytes.subarray(at, (at += sizes[turn % sizes.length])));
}

t.test('a capture keeps the true start and end, and counts what it cut, however the output comes', async (t) => {
  const { failed } = fc.check(
    fc.property(fc.nat(20_000), fc.array(fc.integer({ min: 100, max: 70_000 }), { minLength: 1 }), (lines, sizes) => {
      const text = Array.from({ length: lines + 1 }, (_, index) => `line ${index}\n`).join('');
      const capture = new Capture();
      feed(Buffer.from(text), sizes, (chunk) => capture.add(chunk));
      const [head, cut = '0', tail = ''] = capture.text().split(/\[\.\.\. (\d+) bytes cut \.\.\.\]\n/);
      return (
        text.startsWith(head) &&
        text.endsWith(tail) &&
        head.length + Number(cut) + tail.length === text.length &&
        head.length + tail.length < 30_000
      );
    }),
    options,
  );
  t.notOk(failed);
});

t.test('messages are read whole, wherever the stream is cut', async (t) => {
  const stream = Buffer.from('\0test\0failure\0a\nb\0\0 \0\0\0from a trap\n\0bug\0é\0\0ran\x003\x00124\0');
  for (const size of [1, 2, 7, 100]) {
    const messages = [];
    feed(
      stream,
      [size],
      messageReader((message) => messages.push(message)),
    );
    t.same(messages, [
      {
        kind: 'test',
        expectation: 'failure',
        title: Buffer.from('a\nb'),
        body: Buffer.alloc(0),
        skipList: ' ',
        chainLint: '',
        lastJob: '',
      },
      { kind: 'bug', text: 'é' },
      { kind: 'ran', number: 3, status: 124 },
    ]);
  }
});

t.test('bytes that are not UTF-8 are escaped, and the rest is kept', async (t) => {
  t.equal(
    decode(Buffer.from([0x61, 0xff, 0xc3, 0xa9, 0xed, 0xa0, 0x80, 0xf0, 0x9f, 0x90, 0x9a, 0xc3])),
    'a\\xffé\\xed\\xa0\\x80🐚\\xc3',
  );
});

t.test("the reader does not pause after a chunk as large as macOS's FIFO", async (t) => {
  const path = `${t.testdir()}/fifo`;
  await execa('mkfifo', [path]);
  let arrived;
  const fifo = new Fifo(path, (chunk) => arrived(chunk.length), 3_600_000);
  t.teardown(() => fifo.close());
  for (const size of [8192, 8192, 1]) {
    const read = new Promise((done) => (arrived = done));
    fifo.write('x'.repeat(size));
    t.equal(await read, size);
  }
});
