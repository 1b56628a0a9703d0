/** The program behind `test_terminal`: runs its arguments with terminals as standard output and error. */
import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { constants as system } from 'node:os';
import { setImmediate as yieldTurn, setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { now } from './clock.js';
import { errorCode, reasonOf } from './errors.js';

/** How long a child that the command left behind may go on writing. A daemon never lets go. */
const lingerMilliseconds = 1000;

/** The shell's status for a command that is not there, which `test_must_fail` does not accept. */
const cannotRun = 127;

/** Raw terminals pass every byte as it is: no carriage return is put before a newline. */
const launcher = `stty raw -echo <&1 && stty raw -echo <&2 || exit ${cannotRun}; exec "$@"`;

/** node-pty's `spawn` gives one terminal for all three streams, so this uses the call beneath it. */
interface Binding {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
}

interface Terminal {
  /** Our end, which never blocks. */
  readonly master: number;
  /** The command's end. */
  readonly slave: number;
  /** Where its output is to go. */
  readonly target: number;
}

function isBinding(value: unknown): value is Binding {
  return typeof value === 'object' && value !== null && 'open' in value && typeof value.open === 'function';
}

async function loadBinding(): Promise<Binding> {
  const pty: object = await import('node-pty').catch((error: unknown) => {
    throw new Error(`needs the optional package node-pty: ${reasonOf(error).split('\n')[0]}`);
  });
  if ('native' in pty && isBinding(pty.native)) return pty.native;
  throw new Error('this version of node-pty cannot open a terminal');
}

function openTerminal(binding: Binding, target: number): Terminal {
  const opened = binding.open(80, 24);
  // node-pty makes both ends non-blocking, and programs do not expect that of their output.
  const slave = openSync(opened.pty, constants.O_RDWR | constants.O_NOCTTY);
  closeSync(opened.slave);
  return { master: opened.master, slave, target };
}

/** Streams that go to the same place share a terminal, which keeps their order. */
function sameTarget(): boolean {
  const [output, errors] = [fstatSync(1, { bigint: true }), fstatSync(2, { bigint: true })];
  return output.dev === errors.dev && output.ino === errors.ino;
}

/** Repeats a call on a non-blocking descriptor until it gives an answer, or `stop` says to give 0. */
async function persist(call: () => number, stop: () => boolean): Promise<number> {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
    }
    if (stop()) return 0;
    await sleep(1);
  }
}

/**
 * Copies a terminal's output until all have closed it, or the command has been over for a while.
 * It polls, because Node's streams drop what is still unread when a terminal hangs up.
 */
async function relay({ master, slave, target }: Terminal, ended: () => boolean): Promise<void> {
  const buffer = Buffer.alloc(65536);
  let deadline = Infinity;
  let readSinceEnd = 0;
  const idle = (): boolean => {
    if (deadline === Infinity && ended()) {
      // Not before all is read: BSD throws output away at the last close.
      closeSync(slave);
      deadline = now() + lingerMilliseconds;
    }
    return now() > deadline;
  };
  // No terminal holds 16 buffers, so what comes after those is a daemon's.
  while (readSinceEnd < 16 * buffer.length || !idle()) {
    const size = await persist(() => readSync(master, buffer), idle).catch((error: unknown) => {
      // Linux's way to say that the other end is closed.
      if (errorCode(error) === 'EIO') return 0;
      throw error;
    });
    if (size === 0) return;
    if (ended()) readSinceEnd += size;
    for (let done = 0; done < size;)
      done += await persist(
        () => writeSync(target, buffer, done, size - done),
        () => false,
      );
    // A command that never pauses must not keep signals and its own exit from being seen.
    await yieldTurn();
  }
}

async function main(command: readonly string[]): Promise<number> {
  const binding = await loadBinding();
  const output = openTerminal(binding, 1);
  const errors = sameTarget() ? output : openTerminal(binding, 2);
  const terminals = [...new Set([output, errors])];

  // node-pty's descriptors would stay open in the command: cover them with /dev/null.
  const nothing = openSync('/dev/null', 'r');
  const others = Array.from({ length: Math.max(output.master, errors.master) - 2 }, (_, index) =>
    terminals.some(({ master }) => master === index + 3) ? nothing : 'ignore',
  );
  // Before the command starts, or an early signal would end this process and leave the command running.
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM'] as const)
    process.on(signal, () => child.kill(signal));
  // @ts-expect-error execa takes any descriptor, but its types stop at 9.
  const child = execa('/bin/sh', ['-c', launcher, 'test_terminal', ...command], {
    stdio: ['inherit', output.slave, errors.slave, ...others],
    reject: false,
    cleanup: false,
    forceKillAfterDelay: false,
  });

  let ended = false;
  const relayed = Promise.all(
    terminals.map((terminal) =>
      relay(terminal, () => ended).catch((error: unknown) => {
        if (errorCode(error) !== 'EPIPE') throw error;
        // The reader has gone. A command that ignores the signal gets an error from its next write.
        child.kill('SIGPIPE');
        closeSync(terminal.master);
      }),
    ),
  );
  const [result] = await Promise.all([
    child.finally(() => {
      ended = true;
    }),
    relayed,
  ]);
  if (result.signal !== undefined) return 128 + system.signals[result.signal];
  if (result.exitCode === undefined) throw new Error(result.shortMessage);
  return result.exitCode;
}

main(process.argv.slice(2)).then(process.exit, (error: unknown) => {
  writeSync(2, `test_terminal: ${reasonOf(error)}\n`);
  process.exit(cannotRun);
});
