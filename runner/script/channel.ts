import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { Fifo } from './fifo.js';
import { type Message, messageReader } from './protocol.js';

/** Too short to be seen under -v. */
const OUTPUT_REST_MS = 25;
/** The most by which the time of a test that runs ahead can be off. */
const AHEAD_REST_MS = 5;

/** After these, the shell rings the bell when it next needs to be heard. */
const UNHURRIED = new Set<Message['kind']>(['foreseen', 'ahead']);

export interface Listeners {
  message(message: Message): void;
  /** What tests print. */
  output(chunk: Buffer): void;
  stdout(chunk: Buffer): void;
  stderr(chunk: Buffer): void;
}

/**
 * The FIFOs between the runner and one script at a time. Even the script's output
 * goes through them, for Node's own pipes are sockets, on which `>/dev/stderr` fails.
 */
export class Channel {
  readonly messages: Fifo;
  readonly output: Fifo;
  private readonly bell: Fifo;
  private readonly stdout: Fifo;
  private readonly stderr: Fifo;
  private readonly answers: Fifo;
  private readonly longAnswers: number;
  private runningAhead = false;
  private listeners: Listeners | undefined;
  private readMessages: ((chunk: Buffer) => void) | undefined;

  constructor(directory: string) {
    this.messages = new Fifo(
      `${directory}/messages`,
      (chunk) => this.readMessages?.(chunk),
      () => (this.runningAhead ? AHEAD_REST_MS : 0),
    );
    this.bell = new Fifo(`${directory}/bell`, () => this.messages.wake());
    this.output = new Fifo(
      `${directory}/output`,
      (chunk) => this.listeners?.output(chunk),
      () => OUTPUT_REST_MS,
    );
    this.stdout = new Fifo(`${directory}/stdout`, (chunk) => this.listeners?.stdout(chunk));
    this.stderr = new Fifo(`${directory}/stderr`, (chunk) => this.listeners?.stderr(chunk));
    this.answers = new Fifo(`${directory}/answers`);
    this.longAnswers = openSync(`${directory}/answer.sh`, 'w');
  }

  /** Hands the channel to a new script's listeners, or to nobody. */
  listen(listeners: Listeners | undefined): void {
    if (listeners) this.answers.discard();
    this.listeners = listeners;
    this.runningAhead = false;
    this.messages.wake();
    this.readMessages =
      listeners &&
      messageReader((message) => {
        if (message.kind !== 'passed') this.runningAhead = UNHURRIED.has(message.kind);
        listeners.message(message);
      });
  }

  /** A shell reads a FIFO a byte at a time and by its locale's lights, so all but short ASCII goes by a file. */
  answer(code: string | Buffer): void {
    const short = typeof code === 'string' && code.length <= 100 && !/[^ -~]/.test(code);
    if (!short) this.writeLongAnswer(typeof code === 'string' ? Buffer.from(code) : code);
    this.answers.write(short ? `${code}\n` : 'shtest_more\n');
  }

  /** Takes all that the script has printed. Says whether some process still holds its output open. */
  isHeld(): boolean {
    return [this.stdout, this.stderr, this.output].filter((fifo) => fifo.finish()).length > 0;
  }

  close(): void {
    for (const fifo of [this.messages, this.bell, this.output, this.stdout, this.stderr, this.answers]) fifo.close();
    closeSync(this.longAnswers);
  }

  /** In place, because ext4 flushes a file that was emptied and written again. */
  private writeLongAnswer(code: Buffer): void {
    for (let done = 0; done < code.length;) done += writeSync(this.longAnswers, code, done, code.length - done, done);
    ftruncateSync(this.longAnswers, code.length);
  }
}
