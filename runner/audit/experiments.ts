/** Which experiments are made on a test, and what they prove. It does no I/O. */
import type { Frame, RoutedBody } from '../language/interception.js';
import type { SetUp, Target } from './work-directory.js';
import { needsDetour, programCalled, targetFor, textOfCall, type Trial } from './trial.js';

/** What is known of one test. It fills as the experiments go. */
export interface TestAudit {
  readonly programs: Set<string>;
  calls: number;
  noticed: number;
  readonly lost: LostCrash[];
  /** For each call whose experiment proved nothing, the reason. */
  readonly undecided: string[];
  /** Why it is not audited. */
  obstacle?: string;
  passedOnCopy?: boolean;
}

export interface LostCrash {
  readonly call: string;
  readonly stack: readonly Frame[];
}

/** How all the experiments on one test come between it and the program. */
type Means = Pick<SetUp, 'swaps' | 'keepsVariables'>;

export interface Experiment extends Means {
  readonly target?: Target;
  /** Runs the suite's functions as the shell has them, without a route. */
  readonly plain?: boolean;
  /** How long the test took with no crash. */
  readonly usualMs?: number;
}

/** How deep an `eval` within an `eval` is followed. */
const MOST_REROUTES = 3;

const OBSTACLES = {
  failed: 'it fails on a copy of the trash directory',
  'timed out': 'it timed out on a copy of the trash directory',
  refused: 'it signals a process that an earlier test started',
};

export function newAudit(): TestAudit {
  return { programs: new Set(), calls: 0, noticed: 0, lost: [], undecided: [] };
}

/** Each experiment that it yields is answered with what came of it. */
export function* experimentsOn(
  routed: RoutedBody,
  hasVariable: boolean,
  audit: TestAudit,
): Generator<Experiment, void, Trial> {
  const [{ calls, outcome, ms: usualMs }, means] = yield* control(routed, hasVariable, audit);
  if (outcome !== 'passed') {
    audit.obstacle = OBSTACLES[outcome];
    return;
  }
  audit.passedOnCopy = true;
  const own = [...calls.entries()].filter(([, { route }]) => routed.stack(route));
  audit.calls = own.length;

  for (const [index, { route, words }] of own) {
    const aim = (wanted: Omit<Target, 'turn'>): Experiment => ({
      ...means,
      usualMs,
      target: targetFor(calls, index, wanted),
    });
    let trial = yield aim({ route, words });
    // Its arguments may differ from run to run, as the name of a temporary file does.
    if (!trial.crashed && trial.outcome === 'passed') trial = yield aim({ route });
    const { crashed } = trial;
    // The text of a function, which was given the route, may not be what the shell really has under that name.
    const inBody = {
      route: route.split('.', 2).join('.'),
      orBelow: true,
      words: crashed?.words === words ? words : undefined,
    };
    if (trial.outcome === 'timed out') audit.undecided.push('the experiment timed out');
    else if (!crashed) audit.undecided.push('the call was not made again, or did not end before the test did');
    else if (trial.outcome !== 'passed') audit.noticed++;
    else if (routed.functions.length > 0 && isRefuted(yield { ...aim(inBody), plain: true }, needsDetour(crashed)))
      audit.undecided.push('a second experiment did not bear out the first');
    else audit.lost.push({ call: textOfCall(crashed), stack: routed.stack(crashed.route) ?? [] });
  }
}

/** Runs the test with no crash: once, unless that shows a better means. */
function* control(
  routed: RoutedBody,
  hasVariable: boolean,
  audit: TestAudit,
): Generator<Experiment, [Trial, Means], Trial> {
  let means: Means = { swaps: new Map(), keepsVariables: false };
  for (let reroutes = 0; ;) {
    const trial = yield means;
    for (const call of trial.calls) audit.programs.add(programCalled(call));
    const swaps = new Map(means.swaps);
    for (const code of trial.evaluated) {
      const swap = routed.reroute(code);
      if (swap) swaps.set(code.toString('latin1'), swap.toString('latin1'));
    }
    // The test may use the variable for more than a call, as `python "$PROG"` and `dirname "$PROG"` do.
    if (trial.outcome === 'failed' && hasVariable && !means.keepsVariables) means = { swaps, keepsVariables: true };
    else if (trial.outcome === 'passed' && swaps.size > means.swaps.size && reroutes++ < MOST_REROUTES)
      means = { ...means, swaps };
    else return [trial, means];
  }
}

/** With no route in the helpers, a call that needs a detour is not seen. */
function isRefuted({ crashed, outcome }: Trial, mayBeUnseen: boolean): boolean {
  return crashed ? outcome !== 'passed' : !mayBeUnseen;
}
