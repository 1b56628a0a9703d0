/** Audits the scripts, each in a child process of its own, and collects the results. */
import { constants } from 'node:os';
import { findConfig } from '../cli/config.js';
import { isTerminal, takesColour } from '../cli/host.js';
import { warner } from '../cli/run-command.js';
import { findSerial } from '../cli/serial.js';
import type { Arguments, Host } from '../command.js';
import { isAscii } from '../report/choose.js';
import { createStyle } from '../report/terminal/style.js';
import { fixedLimit } from '../suite/job-limit.js';
import { Pool } from '../suite/pool.js';
import { runAll } from '../suite/schedule.js';
import { onSignals } from '../suite/signals.js';
import { type Child, startChild } from './child-process.js';
import type { ChildMessage, Restart } from './messages.js';
import { Progress } from './progress.js';
import type { ScriptAudit } from './results.js';
import { testLine } from './summary.js';

/**
 * Audits all scripts. Returns the exit status for a signal, if one stopped the audit. `runArguments` are the options
 * that an audit shares with a run.
 */
export async function auditScripts(
  scripts: readonly ScriptAudit[],
  runArguments: readonly string[],
  given: Arguments,
  host: Host,
): Promise<number | undefined> {
  const sandboxed = !given.has('no-sandbox');
  const warn = warner(host);
  const live = (await isTerminal(2)) && process.env.TERM !== 'dumb';
  const style = createStyle(!given.has('no-color') && takesColour(true, process.env), isAscii(process.env));
  const progress = live ? new Progress(scripts, style, (text) => host.writeError(text.toString())) : undefined;
  const say = (line: string): void => (progress ? progress.say(line) : host.writeError(`${line}\n`));

  const serial = await findSerial(
    scripts.map(({ job }) => job.script.path),
    warn,
  );
  const pool = new Pool();
  const children = new Set<Child>();
  let interruption: NodeJS.Signals | undefined;
  const passOn = (signal: NodeJS.Signals = interruption ?? 'SIGINT'): void => {
    interruption = signal;
    for (const child of children) child.signal(signal);
  };
  const stopListening = onSignals(passOn, passOn);

  /** Runs a script from the top. Returns the reason to run it again, if there is one. */
  async function runOnce(script: ScriptAudit, previous: Restart | undefined): Promise<Restart | undefined> {
    const { job, programs } = script;
    const { path } = job.script;
    let restart: Restart | undefined;
    // After a restart, the child reports the earlier tests a second time.
    const receive = (message: ChildMessage): void => {
      if (message.kind === 'restart') restart = message.restart;
      else if (message.kind === 'warning') warn(message.text);
      else if (restart) return;
      else if (message.kind === 'end') script.outcome = message.outcome;
      else if (message.kind === 'test' && message.test.number > script.results) script.current = message.test;
      else if (message.kind === 'result' && message.result.number > script.results) {
        const test = script.addResult(message.result, interruption !== undefined);
        if (given.has('verbose') && !interruption) say(testLine(path, message.result, test));
      }
    };
    const request = { kind: 'audit', path, locations: job.locations, programs, sandboxed, restart: previous } as const;
    const child = startChild({ job, args: runArguments, root: given.text('root') }, request, receive);
    children.add(child);
    const output = await child.ended.finally(() => children.delete(child));
    if (restart) script.current = undefined;
    else if (!script.outcome && !interruption)
      throw new Error(`${path}: the process that audits this script has ended early${output && `: ${output}`}`);
    else if (output && !interruption) say(output);
    return restart;
  }

  // Without a sandbox, scripts that run at the same time would see each other's experiments.
  const usualWidth = sandboxed ? ((await findConfig(scripts[0]?.job.script.path ?? '.')).jobs ?? host.cores()) : 1;
  const limit = fixedLimit(given.count('jobs') ?? usualWidth);
  const isSerial = ({ job }: ScriptAudit): boolean => serial.has(job.script.path);
  try {
    await runAll(scripts, { limit, isSerial }, pool, async (script) => {
      let restart: Restart | undefined;
      do {
        if (interruption || pool.stopped) return;
        restart = await runOnce(script, restart);
      } while (restart);
      script.ended = true;
    });
  } finally {
    progress?.end();
    stopListening();
  }
  return interruption && 128 + constants.signals[interruption];
}
