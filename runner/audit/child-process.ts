/** Starts the child process that audits one script, and passes on its messages. */
import { dirname } from 'node:path';
import { execa } from 'execa';
import { DIST } from '../installation.js';
import type { Job } from '../script/job.js';
import { resolve, workingDirectory } from '../text/paths.js';
import { type AuditRequest, CHILD_VARIABLE, type ChildMessage, type ParentMessage } from './messages.js';
import { sandboxCommand } from './sandbox/sandbox.js';

export interface Child {
  /** Resolves when the child has exited, with its output. Rejects if it could not be started. */
  readonly ended: Promise<string>;
  signal(signal: NodeJS.Signals): void;
}

/** Starts the child process. `args` are the arguments after `shtest audit`. `root` is the value of `--root`. */
export function startChild(
  { job, args, root }: { job: Job; args: readonly string[]; root: string | undefined },
  request: AuditRequest,
  onMessage: (message: ChildMessage) => void,
): Child {
  const { sandboxed, path } = request;
  if (sandboxed && process.platform !== 'linux') throw noSandbox('it needs Linux');
  const program = [process.execPath, `${DIST}/shtest.cjs`, 'audit', ...args] as const;
  const projects = ['.', dirname(path), job.script.outputDirectory ?? '.', root ?? '.'].map((each) => resolve(each));
  const sandbox = sandboxed ? sandboxCommand(program, job.env, projects) : undefined;
  const [file, ...rest] = sandbox?.command ?? program;

  const child = execa(file, rest, {
    cwd: workingDirectory(),
    env: { [CHILD_VARIABLE]: '1' },
    input: sandbox?.input ?? '',
    all: true,
    ipc: true,
    buffer: { ipc: false },
    // In a session of its own, the child gets no Ctrl-C from the terminal, but only the signal that we pass on.
    detached: true,
    reject: false,
  });

  let started = false;
  let pending: NodeJS.Signals | undefined;
  const send = (message: ParentMessage): void => void child.send(message, () => undefined);
  child.on('message', (message: ChildMessage) => {
    if (message.kind !== 'started') return onMessage(message);
    started = true;
    send(request);
    if (pending) send({ kind: 'signal', signal: pending });
  });
  const ended = child.then(({ all, originalMessage }) => {
    const output = all || (originalMessage ?? '');
    if (!started && sandboxed) throw noSandbox(output.split('\n', 1).join());
    return output;
  });
  return { ended, signal: (signal) => (started ? send({ kind: 'signal', signal }) : void (pending = signal)) };
}

function noSandbox(cause: string): Error {
  return new Error(
    `cannot start the audit's sandbox (${cause}). An audit repeats and interrupts tests, which can destroy files ` +
      'outside the trash directory. On a disposable machine, such as a CI container, run it with --no-sandbox',
  );
}
