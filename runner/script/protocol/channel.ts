import { readFileSync, unlinkSync } from 'node:fs';
import { decode } from '../../text/decode.js';
import { succeeds } from '../../errors.js';
import { WordFile } from '../process/words.js';
import { Fifo } from './fifo.js';
import type { Answer, Message } from './messages.js';
import { messageReader } from './reader.js';

/** Too short to be seen under -v. */
const OUTPUT_REST_MS = 25;

export interface Listeners {
  message(message: Message, waits: boolean): void;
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
  readonly stdout: Fifo;
  readonly stderr: Fifo;
  private readonly answers: Fifo;
  private readonly answerFile: WordFile;
  private listeners: Listeners | undefined;
  private readMessages: ((chunk: Buffer) => void) | undefined;

  constructor(private readonly directory: string) {
    this.messages = new Fifo(`${directory}/messages`, (chunk) => this.readMessages?.(chunk));
    this.output = new Fifo(`${directory}/output`, (chunk) => this.listeners?.output(chunk), OUTPUT_REST_MS);
    this.stdout = new Fifo(`${directory}/stdout`, (chunk) => this.listeners?.stdout(chunk));
    this.stderr = new Fifo(`${directory}/stderr`, (chunk) => this.listeners?.stderr(chunk));
    this.answers = new Fifo(`${directory}/answers`);
    this.answerFile = new WordFile(`${directory}/answer.sh`);
  }

  /** Hands the channel to a new script's listeners, or to nobody. */
  listen(listeners: Listeners | undefined): void {
    if (listeners) {
      this.answers.discard();
      this.remove('traps');
    }
    this.listeners = listeners;
    this.readMessages = listeners && messageReader(listeners.message);
  }

  answer(answer: Answer): void {
    this.answerFile.write(answer);
    this.answers.write('\n');
  }

  /** What a library's own code printed as it judged a test. */
  printed(): string {
    const bytes = readFileSync(`${this.directory}/printed`);
    this.remove('printed');
    return decode(bytes);
  }

  /** Takes all that the script has printed. Says whether some process still holds its output open. */
  isHeld(): boolean {
    return [this.stdout, this.stderr, this.output].filter((fifo) => fifo.finish()).length > 0;
  }

  close(): void {
    for (const each of [this.messages, this.output, this.stdout, this.stderr, this.answers, this.answerFile])
      each.close();
  }

  /** So that the shell makes the file anew: ext4 waits for the disk when one is emptied and written again. */
  private remove(name: string): void {
    succeeds(() => unlinkSync(`${this.directory}/${name}`));
  }
}
