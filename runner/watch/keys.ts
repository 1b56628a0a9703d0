import { succeeds } from '../errors.js';

const CTRL_C = '\x03';
const CTRL_Z = '\x1a';
/** What an arrow or a function key sends ends in a letter, which is not that letter's key. */
const KEY = /\x1b(?:\[[\d;]*|O)?.?|./gs;

/** Single keys from the terminal on standard input. */
export class Keys {
  constructor(pressed: (key: string) => void) {
    process.stdin.pause();
    // A terminal that has gone sends SIGHUP.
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

  /** Gives the terminal back as it was. */
  release(): void {
    succeeds(() => process.stdin.pause().setRawMode(false));
  }

  private suspend(): void {
    this.release();
    // To the whole job, as the terminal would send it. This returns when the job goes on.
    process.kill(0, 'SIGTSTP');
    this.listen();
  }
}
