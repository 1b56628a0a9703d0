import { closeSync, constants, ftruncateSync, openSync, unlinkSync, writeSync } from 'node:fs';
import { FifoReader } from './fifo.js';
import { type Message, messageReader } from './protocol.js';

/** Node's own pipes are sockets, on which `>/dev/stderr` fails; so even the shell's output goes through FIFOs. */
export const FIFOS = ['messages', 'answers', 'output', 'stdout', 'stderr'];

export interface Listeners {
  message(message: Message): void;
  /** What tests print. */
  output(chunk: Buffer): void;
  stdout(chunk: Buffer): void;
  stderr(chunk: Buffer): void;
}

/** The FIFOs between the runner and one script, all named `path` and a suffix. */
export class Channel {
  readonly messages: FifoReader;
  readonly output: FifoReader;
  private readonly stdout: FifoReader;
  private readonly stderr: FifoReader;
  private readonly answers: number;
  private readonly writeEnds: [number, number];
  private longAnswers: number | undefined;

  constructor(readonly path: string, listeners: Listeners) {
    const read = messageReader(listeners.message);
    this.messages = new FifoReader(`${path}.messages`, true, (chunk) => read(Buffer.from(chunk)));
    this.output = new FifoReader(`${path}.output`, true, listeners.output);
    this.stdout = new FifoReader(`${path}.stdout`, false, listeners.stdout);
    this.stderr = new FifoReader(`${path}.stderr`, false, listeners.stderr);
    this.answers = openSync(`${path}.answers`, constants.O_RDWR | constants.O_NONBLOCK);
    this.writeEnds = [openSync(`${path}.stdout`, constants.O_WRONLY), openSync(`${path}.stderr`, constants.O_WRONLY)];
  }

  /** Lends the descriptors for the script's standard output and error to the one call that starts it. */
  handOver<T>(start: (stdout: number, stderr: number) => T): T {
    try {
      return start(...this.writeEnds);
    } finally {
      this.writeEnds.forEach((fd) => closeSync(fd));
    }
  }

  /** A shell reads a FIFO a byte at a time and by its locale's lights, so all but short ASCII goes by a file. */
  answer(code: string | Buffer): void {
    const short = typeof code === 'string' && /^[ -~]{0,200}$/.test(code);
    if (!short) this.writeLongAnswer(typeof code === 'string' ? Buffer.from(code) : code);
    writeSync(this.answers, short ? `${code}\n` : 'shtest_long_answer\n');
  }

  /** Takes what the script itself has printed. Says whether some process still holds its output open. */
  drainScript(): boolean {
    return [this.stdout.drain(), this.stderr.drain()].includes(true);
  }

  close(): void {
    for (const reader of [this.messages, this.output, this.stdout, this.stderr]) reader.close();
    closeSync(this.answers);
    if (this.longAnswers !== undefined) closeSync(this.longAnswers);
    try {
      for (const name of [...FIFOS, 'traps', 'sh']) unlinkSync(`${this.path}.${name}`);
    } catch {
      // Not every script has the last two, and the keeper's directory goes as a whole in the end.
    }
  }

  /** In place, because ext4 flushes a file that was emptied and written again. */
  private writeLongAnswer(code: Buffer): void {
    this.longAnswers ??= openSync(`${this.path}.sh`, 'w');
    for (let done = 0; done < code.length; ) done += writeSync(this.longAnswers, code, done, code.length - done, done);
    ftruncateSync(this.longAnswers, code.length);
  }
}
