/** The terminal side of `--pause`: reads commands, with line editing and history. */
import { accessSync, constants } from 'node:fs';
import { createInterface, type Interface } from 'node:readline';
import { execa } from 'execa';
import type { Host } from '../command.js';
import { reasonOf } from '../errors.js';
import type { Prompt } from '../script/pause.js';
import { divertInterrupts } from '../suite/signals.js';
import { oneLine } from '../text/visible.js';
import type { CommandLine } from './arguments.js';
import { isTerminal } from './host.js';

const INCOMPATIBLE_OPTIONS = ['watch', 'retry', 'stress', 'stress-jobs', 'stress-limit'];
const HISTORY_SIZE = 1000;

/** Returns the prompt for a run with `--pause`. Throws if the run cannot have one. */
export async function createPrompt(given: CommandLine, host: Host): Promise<Prompt> {
  const other = INCOMPATIBLE_OPTIONS.find((name) => given.has(name));
  if (other) throw new Error(`--pause cannot be used with --${other}`);
  if (!host.terminal || !(await isTerminal(0)))
    throw new Error("--pause needs a terminal on standard input and output; to keep a failed test's files, use -i");
  try {
    const { stdout: device } = await execa('tty', { stdin: 'inherit' });
    accessSync(device, constants.R_OK | constants.W_OK);
    return new TerminalPrompt(device, host);
  } catch (error) {
    throw new Error(`--pause cannot open the terminal: ${reasonOf(error)}`, { cause: error });
  }
}

class TerminalPrompt implements Prompt {
  used = false;
  /** The line editor. Undefined before the prompt opens, and after Ctrl-D. */
  private editor: Interface | undefined;
  /** The lines of the next command. A paste brings several at once. */
  private readonly lines: string[] = [];
  private wake = (): void => undefined;
  private restoreInterrupts = (): void => undefined;

  constructor(
    readonly device: string,
    private readonly host: Host,
  ) {}

  open(interrupt: () => void): void {
    this.used = true;
    this.restoreInterrupts = divertInterrupts(() => {
      this.lines.length = 0;
      interrupt();
      this.host.write('\n');
    });
    this.host.write("\nPaused at this failure. Commands run in the test's shell. Press Ctrl-D to continue.\n");
    const { stdin: input, stdout: output } = process;
    const editor = createInterface({ input, output, prompt: '(shtest) $ ', historySize: HISTORY_SIZE });
    this.editor = editor;
    // readline turns this off during a paste, and some versions of Node then append the text instead of inserting it.
    Object.defineProperty(editor, 'isCompletionEnabled', { get: () => true, set: () => undefined });
    editor.on('line', (line) => {
      this.lines.push(line);
      this.wake();
    });
    editor.on('SIGINT', () => {
      this.lines.length = 0;
      editor.write(null, { ctrl: true, name: 'e' });
      this.host.write('^C\n');
      editor.write(null, { ctrl: true, name: 'u' });
    });
    // readline pauses its input when Ctrl-Z suspends the process.
    editor.on('SIGCONT', () => editor.prompt(true));
    editor.on('close', () => {
      this.editor = undefined;
      this.host.write('\n');
      this.wake();
    });
    // The terminal has been closed. The SIGHUP that follows ends the run.
    editor.on('error', () => editor.close());
  }

  async read(): Promise<string | undefined> {
    if (this.editor && this.lines.length === 0) {
      process.stdin.setRawMode(true);
      this.startNewLine();
      this.editor.prompt(true);
    }
    // If a paste ends in the middle of a line, its earlier lines wait for that one.
    while (this.editor && (this.lines.length === 0 || this.editor.line !== ''))
      await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.editor) {
      // Leave the keyboard to the command.
      this.editor.pause();
      process.stdin.setRawMode(false);
    }
    return this.lines.length > 0 ? this.lines.splice(0).join('\n') : undefined;
  }

  say(message: string): void {
    this.host.write(`shtest: ${oneLine(message)}\n`);
  }

  close(): void {
    this.lines.length = 0;
    this.editor?.close();
    this.restoreInterrupts();
  }

  /**
   * Moves to the next line if a command's output has no final newline, since the prompt would erase it. A row of blanks
   * wraps only if the cursor is not in the first column.
   */
  private startNewLine(): void {
    this.host.write(`${' '.repeat(process.stdout.columns)}\r`);
  }
}
