/**
 * The program behind `test_terminal`: runs its arguments with terminals as standard output and error, and with `--stdin`
 * as standard input too.
 */
import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { constants as system } from 'node:os';
import { setImmediate as yieldTurn, setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { now } from './clock.js';
import { errorCode, reasonOf } from './errors.js';

/** How long to keep copying output after the command has exited. A daemon may never close the terminal. */
const lingerMilliseconds = 1000;

/** The exit status for "command not found", which `test_must_fail` does not accept. */
const cannotRun = 127;

/** Starts the command with both terminals in raw mode, so that no carriage return is added before a newline. */
const launcher = `stty raw -echo <&1 && stty raw -echo <&2 || exit ${cannotRun}; exec "$@"`;

/**
 * Starts the command with the terminal that `$0` names as its standard input. The shell leads a new session, so opening
 * the terminal also makes it `/dev/tty`.
 */
const interactiveLauncher = `exec <>"$0" && exec "$@"`;

const endOfInput = Buffer.from('\x04');
const endOfInputMilliseconds = 50;

/**
 * The part of node-pty's native binding that is used here. Its `spawn` would give all three streams the same terminal.
 */
interface Binding {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
}

interface Terminal {
  /** The non-blocking end that this process reads. */
  readonly master: number;
  /** The command's end. */
  readonly slave: number;
  /** The path of the command's end. */
  readonly path: string;
  /** The descriptor that the terminal's output is copied to. */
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
  return { master: opened.master, slave, path: opened.pty, target };
}

/**
 * Returns whether standard output and error go to the same file. They then share a terminal, which keeps their order.
 */
function sameTarget(): boolean {
  const [output, errors] = [fstatSync(1, { bigint: true }), fstatSync(2, { bigint: true })];
  return output.dev === errors.dev && output.ino === errors.ino;
}

/** Retries a call on a non-blocking descriptor until it succeeds. Returns 0 once `stop` returns true. */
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

async function writeAll(descriptor: number, bytes: Buffer): Promise<void> {
  for (let done = 0; done < bytes.length;)
    done += await persist(
      () => writeSync(descriptor, bytes, done),
      () => false,
    );
}

/** Types this process's standard input into the terminal. It then keeps typing Ctrl-D, so that no read waits forever. */
async function typeInput({ master }: Terminal): Promise<never> {
  for await (const chunk of process.stdin) await writeAll(master, chunk);
  for (;;) {
    await writeAll(master, endOfInput);
    await sleep(endOfInputMilliseconds);
  }
}

/**
 * Copies a terminal's output until every process has closed it, or shortly after the command exits. It polls, because
 * Node's streams drop unread data when a terminal hangs up.
 */
async function relay({ master, slave, target }: Terminal, ended: () => boolean): Promise<void> {
  const buffer = Buffer.alloc(65536);
  let deadline = Infinity;
  let readSinceEnd = 0;
  const idle = (): boolean => {
    if (deadline === Infinity && ended()) {
      // Close it only after everything has been read, because BSD discards pending output at the last close.
      closeSync(slave);
      deadline = now() + lingerMilliseconds;
    }
    return now() > deadline;
  };
  // No terminal buffers this much, so anything beyond it was written by a daemon after the command ended.
  while (readSinceEnd < 16 * buffer.length || !idle()) {
    const size = await persist(() => readSync(master, buffer), idle).catch((error: unknown) => {
      // Linux reports EIO when the other end is closed.
      if (errorCode(error) === 'EIO') return 0;
      throw error;
    });
    if (size === 0) return;
    if (ended()) readSinceEnd += size;
    await writeAll(target, buffer.subarray(0, size));
    // Yield, so that signals and the command's exit are noticed even during continuous output.
    await yieldTurn();
  }
}

async function main(args: readonly string[]): Promise<number> {
  const interactive = args[0] === '--stdin';
  const command = interactive ? args.slice(1) : args;
  const binding = await loadBinding();
  const output = openTerminal(binding, 1);
  const errors = sameTarget() ? output : openTerminal(binding, 2);
  const terminals = [...new Set([output, errors])];

  // Line mode stays on, so that Ctrl-D ends the input. The echo must be off before anything is typed.
  // @ts-expect-error execa takes any descriptor, but its types stop at 9.
  if (interactive) for (const { slave } of terminals) await execa('stty', ['-opost', '-echo'], { stdin: slave });

  // node-pty's descriptors would stay open in the command: cover them with /dev/null.
  const nothing = openSync('/dev/null', 'r');
  const others = Array.from({ length: Math.max(output.master, errors.master) - 2 }, (_, index) =>
    terminals.some(({ master }) => master === index + 3) ? nothing : 'ignore',
  );
  // Install the handlers first, or an early signal would end this process and leave the command running.
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM'] as const)
    process.on(signal, () => child.kill(signal));
  const start = interactive ? [interactiveLauncher, errors.path] : [launcher, 'test_terminal'];
  // @ts-expect-error execa takes any descriptor, but its types stop at 9.
  const child = execa('/bin/sh', ['-c', ...start, ...command], {
    detached: interactive,
    stdio: [interactive ? 'ignore' : 'inherit', output.slave, errors.slave, ...others],
    reject: false,
    cleanup: false,
    forceKillAfterDelay: false,
  });

  // Writing fails once the command has closed the terminal. The rest of the input is then not needed.
  if (interactive) typeInput(errors).catch(() => undefined);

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
