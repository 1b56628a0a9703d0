/** Implements `--pause` for one script: passes the commands that the user types to its shell. See harness/pause.sh. */
import { type Family, membersOf, send } from './process/family.js';
import { processIds } from './process/table.js';
import type { Channel } from './protocol/channel.js';
import { ANSWERS, type Message, type Of } from './protocol/messages.js';

/** The user's terminal. All scripts of a run share one, and it is opened at most once. */
export interface Prompt {
  /** The terminal's path, such as /dev/pts/0. */
  readonly device: string;
  readonly used: boolean;
  /** Takes over the keyboard. `interrupt` is called for a Ctrl-C while no line is being read. */
  open(interrupt: () => void): void;
  /** Returns the next command. Returns undefined after Ctrl-D, or once the prompt has been closed. */
  read(): Promise<string | undefined>;
  say(message: string): void;
  close(): void;
}

/** One pause of a script. */
export class Pause {
  /** Resolves when the user has left the prompt, and the shell is waiting for its original answer again. */
  readonly ended: Promise<void>;
  private resolve = (): void => undefined;
  /** While a command runs, the processes that existed before it. */
  private older: readonly number[] | undefined;
  private interrupted = false;
  private reading = false;
  private over = false;

  constructor(
    private readonly prompt: Prompt,
    private readonly channel: Channel,
    private readonly family: Family,
  ) {
    this.ended = new Promise((resolve) => (this.resolve = resolve));
  }

  /** Opens the prompt. The shell must be waiting for an answer. */
  start(): void {
    if (this.over) return;
    this.prompt.open(() => this.interrupt());
    this.channel.answer(ANSWERS.pause(this.prompt.device));
  }

  /** Handles a message from the paused shell. Nothing that a typed command reports may change a verdict. */
  receive(message: Message, waits: boolean): void {
    if (message.kind === 'prompt') void this.answerPrompt(message);
    else if (message.kind === 'resumed') this.end();
    else if (message.kind === 'bug' || message.kind === 'bail' || message.kind === 'warning')
      this.prompt.say(message.text);
    else if (waits) this.channel.answer(ANSWERS.goOn());
  }

  end(): void {
    this.over = true;
    this.prompt.close();
    this.resolve();
  }

  private async answerPrompt({ status, exited }: Of<'prompt'>): Promise<void> {
    const afterCommand = this.older !== undefined;
    this.older = undefined;
    // Ctrl-C may have ended a subshell just after it asked. Its parent then asks again, and gets the pending answer.
    if (this.reading) return;
    if (afterCommand && exited && !this.interrupted)
      this.prompt.say(`that command would have ended the script (status ${status}), but the test is still paused`);
    this.reading = true;
    const command = await this.prompt.read();
    this.reading = false;
    if (command === undefined) return this.channel.answer(ANSWERS.leavePrompt());
    this.older = processIds();
    this.interrupted = false;
    this.channel.answer(ANSWERS.takeCommand(command));
  }

  /** Sends SIGINT to the running command. Scripts have a session of their own, so the terminal does not. */
  private interrupt(): void {
    const { family, older } = this;
    if (!older) return;
    this.interrupted = true;
    for (const { pid } of membersOf({ ...family, spared: [...family.spared, ...older] })) send(pid, 'SIGINT');
  }
}
