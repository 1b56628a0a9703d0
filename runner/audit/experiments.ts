/** Decides which experiments to make on a test, and what they prove. It does no I/O. */
import type { Frame, InterceptedBody } from '../language/interception.js';
import { decodeByteString } from '../text/decode.js';
import { VARIABLE_SHIM } from './shims.js';
import { type Mention, needsInstrumentation, programCalled, targetFor, textOfCall, type Trial } from './trial.js';
import type { Interception, Target } from './work-directory.js';

/** What the experiments have shown about one test so far. */
export interface TestAudit {
  /** The programs that the test has called. */
  readonly programs: Set<string>;
  calls: number;
  /** How many crashes made the test fail. */
  noticed: number;
  readonly lost: LostCrash[];
  /**
   * The crashes that the test did not notice, but that a background process may have hidden because an earlier
   * experiment changed its state.
   */
  readonly unconfirmed: UnconfirmedCrash[];
  /** For each call that could not be checked, the reason. */
  readonly undecided: string[];
  /** Why the whole test could not be checked. */
  notAudited?: string;
  passedOnCopy?: boolean;
}

/** A crash after which the test still passed. */
export interface LostCrash {
  readonly call: string;
  readonly stack: readonly Frame[];
}

export interface UnconfirmedCrash {
  readonly crash: LostCrash;
  /** Repeats the crash in another run of the script, where the numbers in call paths may differ. */
  readonly experiment: Experiment;
}

export interface Experiment extends Interception {
  /** If absent, this is a control run, in which nothing crashes. */
  readonly target?: Target;
  /** Whether to keep the shell's own helper functions, instead of the instrumented ones. */
  readonly plain?: boolean;
}

/** How often the control run is repeated because it has shown more code to intercept, as in nested `eval`s. */
const MAX_REPEATS = 3;

/** Why a test is not audited, for each outcome of its control run. */
const REASONS = {
  failed: 'it fails on a copy of the trash directory',
  'timed out': 'it timed out on a copy of the trash directory',
  blocked: 'it signals a process that an earlier test started',
  invalid: 'a process that an earlier test started has ended during its experiments',
};
export const BACKGROUND_ENDED = REASONS.invalid;
const NOT_CONFIRMED = 'a second experiment did not confirm the first';

export function newAudit(): TestAudit {
  return { programs: new Set(), calls: 0, noticed: 0, lost: [], unconfirmed: [], undecided: [] };
}

/** Repeats the first unconfirmed crash. It must be the test's first experiment in this run of the script. */
export function* confirmation(audit: TestAudit): Generator<Experiment, void, Trial> {
  const [first] = audit.unconfirmed;
  if (!first) return;
  const { crashed, outcome } = yield first.experiment;
  audit.unconfirmed.shift();
  if (!crashed || outcome === 'timed out') audit.undecided.push(NOT_CONFIRMED);
  else if (outcome === 'passed') audit.lost.push(first.crash);
  else audit.noticed++;
}

/** Yields each experiment, expects its result in return, and records the conclusions in `audit`. */
export function* experimentsOn(
  test: InterceptedBody,
  hasVariable: boolean,
  audit: TestAudit,
  backgroundMayHaveRun = (): boolean => false,
): Generator<Experiment, void, Trial> {
  const [{ calls, mentions, outcome }, interception] = yield* controlRun(test, hasVariable, audit);
  if (outcome !== 'passed') {
    audit.notAudited = REASONS[outcome];
    return;
  }
  audit.passedOnCopy = true;
  const own = [...calls.entries()].filter(([, { callPath }]) => test.stack(callPath));
  audit.calls = own.length;
  audit.undecided.push(...new Set(mentions.flatMap((mention) => possibleCalls(test, mention, interception))));
  if (own.length === 0 && audit.undecided.length === 0 && test.hasUnreachablePath)
    audit.undecided.push('the program may be called by its path from code that shtest cannot intercept');

  for (const [index, { callPath, words }] of own) {
    const crash = (wanted: Omit<Target, 'turn'>): Experiment => ({
      ...interception,
      target: targetFor(calls, index, wanted),
    });
    let trial = yield crash({ callPath, words });
    // The arguments may differ from run to run, as the name of a temporary file does.
    if (!trial.crashed && trial.outcome === 'passed') trial = yield crash({ callPath });
    const { crashed } = trial;
    // A lost crash is confirmed with the shell's own helpers. Then only the body's part of the call path is known.
    const inBody = {
      callPath: callPath.split('.', 2).join('.'),
      orBelow: true,
      words: crashed?.words === words ? words : undefined,
    };
    if (trial.outcome === 'timed out') audit.undecided.push('the experiment timed out');
    else if (!crashed) audit.undecided.push('the call was not made again, or did not end before the test did');
    else if (trial.outcome !== 'passed') audit.noticed++;
    else if (
      test.functions.length > 0 &&
      refutes(yield { ...crash(inBody), plain: true }, needsInstrumentation(crashed))
    )
      audit.undecided.push(NOT_CONFIRMED);
    else {
      const lost = { call: textOfCall(crashed), stack: test.stack(crashed.callPath) ?? [] };
      if (backgroundMayHaveRun())
        audit.unconfirmed.push({ crash: lost, experiment: crash({ ...inBody, callPath: '' }) });
      else audit.lost.push(lost);
    }
  }
}

/** Runs the test with no crash. The run is repeated if it shows that calls must be intercepted differently. */
function* controlRun(
  test: InterceptedBody,
  hasVariable: boolean,
  audit: TestAudit,
): Generator<Experiment, [Trial, Interception], Trial> {
  let used: Interception = { evals: new Map(), wrappers: new Map(), keepsVariables: false };
  for (let repeats = 0; ;) {
    const trial = yield used;
    for (const call of trial.calls) audit.programs.add(programCalled(call));
    const next = withDiscoveries(test, used, trial);
    const hasGrown = next.evals.size > used.evals.size || next.wrappers.size > used.wrappers.size;
    // The test may use the variable for more than a call, as in `python "$PROG"` or `dirname "$PROG"`.
    if (trial.outcome === 'failed' && hasVariable && !used.keepsVariables) used = { ...next, keepsVariables: true };
    else if (trial.outcome === 'passed' && hasGrown && repeats++ < MAX_REPEATS) used = next;
    else return [trial, used];
  }
}

/** Adds the `eval`s and the wrappers that a control run has reported. */
function withDiscoveries(test: InterceptedBody, used: Interception, { evaluated, mentions }: Trial): Interception {
  const evals = new Map(used.evals);
  for (const code of evaluated) {
    const instrumented = test.instrumentEval(code);
    if (instrumented) evals.set(code.toString('latin1'), instrumented.toString('latin1'));
  }
  const wrappers = new Map(used.wrappers);
  for (const { key, words, indexes } of mentions) {
    const uses = indexes.filter((index) => index > 0).map((index) => test.useOfWord(words, index));
    const starts = uses.flatMap((use) => (use.kind === 'call' ? use.start : []));
    if (starts.length > 0) wrappers.set(key, starts);
  }
  return { ...used, evals, wrappers };
}

/** Returns a reason for each path of a program that a command may have run without its shim. */
function possibleCalls(test: InterceptedBody, { key, words, indexes }: Mention, used: Interception): string[] {
  return indexes.flatMap((index) => {
    const word = words[Math.abs(index)] ?? '';
    if (!word.includes('/') || word.endsWith(`/${VARIABLE_SHIM}`)) return [];
    const use = test.useOfWord(words, Math.abs(index));
    if (use.kind === 'data' || (use.kind === 'call' && used.wrappers.get(key)?.includes(use.start))) return [];
    const command = decodeByteString(use.kind === 'unknown' ? use.command : (words[0] ?? ''));
    return `'${command}' is given the program's path, and a call that it makes cannot be seen`;
  });
}

/** Returns whether a run with the shell's own helpers contradicts a lost crash. */
function refutes({ crashed, outcome }: Trial, mayBeUnseen: boolean): boolean {
  return crashed ? outcome !== 'passed' : !mayBeUnseen;
}
