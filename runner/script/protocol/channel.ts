import { readFileSync, unlinkSync } from 'node:fs';
import { decode } from '../../text/decode.js';
import { succeeds } from '../../errors.js';
import { WordFile } from '../process/words.js';
import { Fifo } from './fifo.js';
import type { Answer, Message } from './messages.js';
import { messageReader } from './reader.js';

/**
 * How long to pause between reads of test output. Most commands write a mark there, so without a pause each would wake
 * the runner. The delay is too short to matter with -v.
 */
const OUTPUT_PAUSE_MS = 100;

export interface Listeners {
  message(message: Message, waits: boolean): void;
  /** Receives the output of test bodies. */
  output(chunk: Buffer): void;
  stdout(chunk: Buffer): void;
  stderr(chunk: Buffer): void;
}

/**
 * The FIFOs between the runner and one script at a time. The script's output also uses FIFOs, because Node's pipes are
 * sockets, on which `>/dev/stderr` fails.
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
  /** Whether the tests' output has been read since the last messages arrived. */
  private isOutputRead = false;

  constructor(private readonly directory: string) {
    this.messages = new Fifo(`${directory}/messages`, (chunk) => {
      this.isOutputRead = false;
      this.readMessages?.(chunk);
    });
    this.output = new Fifo(`${directory}/output`, (chunk) => this.listeners?.output(chunk), OUTPUT_PAUSE_MS);
    this.stdout = new Fifo(`${directory}/stdout`, (chunk) => this.listeners?.stdout(chunk));
    this.stderr = new Fifo(`${directory}/stderr`, (chunk) => this.listeners?.stderr(chunk));
    this.answers = new Fifo(`${directory}/answers`);
    this.answerFile = new WordFile(`${directory}/answer.sh`);
  }

  /** Sets the listeners for a new script, or removes them. */
  listen(listeners: Listeners | undefined): void {
    if (listeners) {
      this.answers.flush();
      this.remove('traps');
    }
    this.listeners = listeners;
    this.readMessages = listeners && messageReader(listeners.message);
  }

  /** Reads what the tests printed before the shell sent the current message. */
  readOutput(): void {
    if (!this.isOutputRead) this.output.flush();
    this.isOutputRead = true;
  }

  answer(answer: Answer): void {
    this.answerFile.write(answer);
    this.answers.write('\n');
  }

  /** Returns what a library's own code printed while it reported a test's result. */
  printed(): string {
    const bytes = readFileSync(`${this.directory}/printed`);
    this.remove('printed');
    return decode(bytes);
  }

  /** Reads all pending output, and returns whether some process still has the script's output open. */
  isHeld(): boolean {
    return [this.stdout, this.stderr, this.output].filter((fifo) => fifo.finish()).length > 0;
  }

  close(): void {
    for (const each of [this.messages, this.output, this.stdout, this.stderr, this.answers, this.answerFile])
      each.close();
  }

  /** Removes a file that the shell will write again. ext4 waits for the disk when a file is truncated and rewritten. */
  private remove(name: string): void {
    succeeds(() => unlinkSync(`${this.directory}/${name}`));
  }
}
