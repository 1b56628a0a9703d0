import { succeeds } from '../errors.js';

const CTRL_C = '\x03';
const CTRL_Z = '\x1a';
/** Matches one key. An arrow or function key sends an escape sequence, whose last letter must not count as a key. */
const KEY = /\x1b(?:\[[\d;]*|O)?.?|./gs;

/** Reads single key presses from the terminal on standard input. */
export class Keys {
  constructor(pressed: (key: string) => void) {
    process.stdin.pause();
    // Ignore read errors: a closed terminal also sends SIGHUP.
    process.stdin.on('error', () => undefined);
    process.stdin.on('data', (bytes) => {
      for (const key of bytes.toString().match(KEY) ?? []) {
        if (key === CTRL_C) process.kill(process.pid, 'SIGINT');
        else if (key === CTRL_Z) this.suspend();
        else pressed(key);
      }
    });
  }

  listen(): void {
    succeeds(() => process.stdin.setRawMode(true).resume());
  }

  /** Stops reading keys and restores the terminal's mode. */
  release(): void {
    succeeds(() => process.stdin.pause().setRawMode(false));
  }

  private suspend(): void {
    this.release();
    // Signal the whole process group, as the terminal would. The call returns when the job is resumed.
    process.kill(0, 'SIGTSTP');
    this.listen();
  }
}
