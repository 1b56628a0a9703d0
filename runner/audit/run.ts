/** Runs the scripts with a laboratory each, and fills their ledgers. */
import { findConfig } from '../cli/config.js';
import { isTerminal, takesColour } from '../cli/host.js';
import { warner } from '../cli/run-command.js';
import { reasonOf } from '../errors.js';
import type { Arguments, Host } from '../command.js';
import { isAscii } from '../report/choose.js';
import type { Reporter } from '../report/events.js';
import { createStyle } from '../report/terminal/style.js';
import type { Job, Settings } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import { runSuite } from '../suite/run-suite.js';
import { onSignals } from '../suite/signals.js';
import { Laboratory } from './auditor.js';
import { Progress, type Share } from './progress.js';
import { testLine } from './summary.js';
import { redactorFor } from '../report/redaction/redactor.js';

/** One script of an audit. */
export interface Part extends Share {
  readonly job: Job;
  readonly programs: readonly string[];
  /** Absent if it was never started. */
  outcome?: ScriptOutcome | undefined;
}

/** Gives the exit status for the signal that ended the run, if one did. */
export async function runParts(
  parts: readonly Part[],
  settings: Settings,
  given: Arguments,
  host: Host,
): Promise<number | undefined> {
  const warn = warner(host);
  const [first] = parts;
  const width = Math.min(
    parts.length,
    given.count('jobs') ?? (await findConfig(first?.job.script.path ?? '.')).jobs ?? host.cores(),
  );
  const jobs = parts.map(({ job, programs, ledger }): Job => {
    const [shell = ''] = job.interpreter.command;
    const brief = {
      programs,
      shell,
      timeout: job.timeout,
      shared: width > 1,
      open: ledger.open.bind(ledger),
      warn,
      redactor: redactorFor(job.script.path),
    };
    return { ...job, beforeTest: (stage) => new Laboratory(stage, brief) };
  });

  const live = (await isTerminal(2)) && process.env.TERM !== 'dumb';
  const style = createStyle(!given.has('no-color') && takesColour(true, process.env), isAscii(process.env));
  const progress = live ? new Progress(parts, style, (text) => host.writeError(text.toString())) : undefined;
  const say = (line: string): void => (progress ? progress.say(line) : host.writeError(`${line}\n`));
  let interrupted = false;
  const stopListening = onSignals(
    () => (interrupted = true),
    () => undefined,
  );
  const reporter: Reporter = {
    report(event) {
      const part = 'script' in event ? parts[event.script.index] : undefined;
      if (part && event.kind === 'script-end') part.ended = true;
      if (!part || event.kind !== 'result') return;
      const test = part.ledger.close(event.result, interrupted);
      if (given.has('verbose') && !interrupted) say(testLine(part.job.script.path, event.result, test));
    },
  };
  const { scripts, signalled, error } = await runSuite({
    ...{ jobs, settings, width, warn, reporters: [reporter], rerun: () => '' },
    ...{ bail: false, retries: 0, seed: undefined, stress: undefined, shard: undefined, history: undefined },
  }).finally(() => progress?.end());
  for (const [{ script }, outcome] of scripts) {
    const part = parts[script.index];
    if (part) part.outcome = outcome;
    await outcome.trash?.remove().catch((thrown: unknown) => warn(reasonOf(thrown)));
  }
  stopListening();
  if (error) throw error;
  return signalled;
}
