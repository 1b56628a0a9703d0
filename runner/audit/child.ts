/** The child process that audits one script, normally inside a sandbox. It prints nothing, and reports to its parent. */
import { once } from 'node:events';
import type { CommandLine } from '../cli/arguments.js';
import { planJobs } from '../cli/jobs.js';
import { readSettings } from '../cli/settings.js';
import { reasonOf } from '../errors.js';
import { isFailure, type Reporter } from '../report/events.js';
import { redactorFor } from '../report/redaction/redactor.js';
import type { Job } from '../script/job.js';
import { runSuite } from '../suite/run-suite.js';
import { Auditor } from './auditor.js';
import type { LostCrash } from './experiments.js';
import {
  type AuditedTest,
  type AuditRequest,
  CHILD_VARIABLE,
  type ChildMessage,
  type ParentMessage,
} from './messages.js';
import { RestartGuard } from './restart.js';
import { PRIVATE_TMP } from './sandbox/sandbox.js';

/** Audits the script, and returns the exit status. `runLine` has the options that an audit shares with a run. */
export async function runChild(runLine: CommandLine): Promise<number> {
  Reflect.deleteProperty(process.env, CHILD_VARIABLE);
  // Without a parent, nobody needs the results. The launcher, or the end of the sandbox, cleans up.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  let interrupted = false;
  process.on('message', (message: ParentMessage) => {
    if (message.kind !== 'signal') return;
    interrupted = true;
    process.kill(process.pid, message.signal);
  });
  const requested = once(process, 'message');
  await send({ kind: 'started' });
  const { path, locations, programs, sandboxed, restart }: AuditRequest = (await requested)[0];

  const planned = await planJobs([path], runLine, new Map());
  // The script's environment has been copied by now, so this affects only the runner.
  if (sandboxed) process.env.TMPDIR = PRIVATE_TMP;
  const cancel = new AbortController();
  const redactor = redactorFor(path);
  const redacted = (crash: LostCrash): LostCrash => redactor.data({ ...crash, call: redactor.values(crash.call) });
  const guard = new RestartGuard(restart, ({ number, audit }) => {
    if (interrupted) return;
    // The next child makes fewer experiments, and may not learn every secret that this one knows.
    const unconfirmed = audit.unconfirmed.map((each) => ({ ...each, crash: redacted(each.crash) }));
    void send({ kind: 'restart', restart: { number, audit: { ...audit, unconfirmed } } });
    cancel.abort('the audit starts again');
  });
  const report = ({ programs: called, ...test }: AuditedTest): void =>
    void send({
      kind: 'test',
      test: { ...redactor.data({ ...test, lost: test.lost.map(redacted), unconfirmed: [] }), programs: called },
    });
  const warn = (text: string): void => void send({ kind: 'warning', text: redactor.text(text) });
  const jobs = planned.map((job): Job => {
    const [shell = ''] = job.interpreter.command;
    const options = { programs, shell, timeout: job.timeout, sandboxed, guard, redactor, report };
    return { ...job, locations, attached: false, beforeTest: (context) => new Auditor(context, options) };
  });
  const reporter: Reporter = {
    report(event) {
      if (event.kind !== 'result') return;
      const { number, title, verdict, setUp } = event.result;
      const failure = isFailure(verdict) ? verdict.diagnostics.message : undefined;
      const result = { number, title, verdict: verdict.kind, failure, setUp };
      guard.checkResult(result);
      if (!cancel.signal.aborted) void send({ kind: 'result', result });
    },
  };
  const { scripts, error } = await runSuite({
    ...{ jobs, settings: readSettings(runLine), width: 1, reporters: [reporter], cancel: cancel.signal },
    ...{ bail: false, retries: 0, seed: undefined, stress: undefined, shard: undefined, history: undefined },
    rerun: () => '',
    // A run warns of daemons that it had to end. A sandbox leaves none behind in any case.
    warn: sandboxed ? () => undefined : warn,
  });
  guard.cancelTimer();
  if (error) throw error;
  for (const { trash, ...outcome } of scripts.values()) {
    await trash?.remove().catch((thrown: unknown) => warn(reasonOf(thrown)));
    await send({ kind: 'end', outcome });
  }
  return 0;
}

/** Resolves when the message has been written. */
function send(message: ChildMessage): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}
