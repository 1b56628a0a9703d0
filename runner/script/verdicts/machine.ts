/**
 * The state machine for a script's tests: announced → (skipped | checked → ran → cleaned up) → verdict. It does
 * no I/O.
 */
import { decode } from '../../text/decode.js';
import type { RunFinding, TestError, TestWithErrors } from '../../language/errors.js';
import type { PreparedBody } from '../../language/probes.js';
import type { Definition, RunningTest } from '../../plugin.js';
import { AFTER_SELECTED, type Diagnostics, type Verdict } from '../../report/events.js';
import type { Settings, Switches } from '../job.js';
import { type Answer, ANSWERS, type Of, type TestMessage } from '../protocol/messages.js';
import { type Blame, type Facts, judge, libraryVerdict, missingReason, unsoundCause } from './judge.js';
import type { LocationSelection } from './locations.js';
import { matchesAny, skipNames } from './select.js';

/** A test that has been announced and has no verdict yet. */
export interface Test extends Facts {
  readonly number: number;
  readonly title: string;
  readonly body: Buffer;
  readonly definition: Definition | undefined;
  /** Whether it runs only because it comes before a test that `FILE:LINE` selects. */
  readonly setUp?: boolean;
  /** The instrumented body. Absent if the body never ran. */
  readonly prepared?: PreparedBody | undefined;
  /** Under `--pause`, the failure that was reported before the test's clean-up. */
  readonly reported?: Verdict | undefined;
  /** The details of the failure that a library's own code reported. */
  readonly details?: string | undefined;
  /** The errors that occurred while it ran, whether or not they failed it. */
  readonly errors?: readonly TestError[];
}

export interface State {
  readonly open?: Test | undefined;
  readonly tally: Readonly<Record<Verdict['kind'], number>>;
  readonly linting: boolean;
  /** The message from `test_done`, unless another test has started since. */
  readonly done?: Of<'done'> | undefined;
  /** Mistakes outside any test. They are reported last, so that tests keep their numbers. */
  readonly mistakes: readonly string[];
  /** Whether the script has been told to stop. */
  readonly halted?: boolean;
  /** Whether the script has aborted with an error message. */
  readonly bailed?: boolean;
  /** Whether the main shell exited without `test_done`. An `exec` does not count. */
  readonly unfinished?: boolean;
  readonly signal?: string;
}

export type Input =
  /** A message. `printed` is the shell's error output for `unsound`, and the library's TAP for `verdict`. */
  | (TestMessage & { readonly printed?: string | undefined })
  /** The running test has printed these error messages. */
  | { readonly kind: 'errors'; readonly errors: readonly TestError[] }
  /** Fails the running test, whatever it does later. `over` means that the test has also ended. */
  | { readonly kind: 'cut'; readonly why: string; readonly over?: boolean }
  /** The script is being stopped. The running test fails only if `why` is set. */
  | { readonly kind: 'stop'; readonly why: string | undefined };

export type Event =
  | { readonly kind: 'begin'; readonly test: Test; readonly verbose: boolean }
  | { readonly kind: 'fault'; readonly test: Test }
  | { readonly kind: 'verdict'; readonly test: Test; readonly verdict: Verdict; readonly blame?: Blame }
  | { readonly kind: 'warning'; readonly warning: Diagnostics };

export interface Step {
  readonly state: State;
  readonly events: readonly Event[];
  readonly answer?: Answer;
}

/** The settings and lookups that the state machine needs besides the messages. */
export interface MachineContext {
  readonly path: string;
  readonly settings: Pick<Settings, 'selection' | 'verboseOnly' | 'chainLint'>;
  readonly switches: Readonly<Switches>;
  readonly locations?: Pick<LocationSelection, 'roleOf'> | undefined;
  /** Returns whether the next failure will pause the script. */
  pauses?(): boolean;
  /** Returns whether the library's own `test_done` runs after the harness's. It may run more tests. */
  keepsDone(): boolean;
  match(test: RunningTest): Definition | undefined;
  flawOf(definition: Definition | undefined, number: number): Diagnostics | undefined;
  prepare(test: RunningTest, definition: Definition | undefined): PreparedBody;
  checkErrors(test: TestWithErrors): readonly RunFinding[];
}

const NO_BODY = Buffer.alloc(0);
const NEVER_FINISHED = 'the test never finished: it ran exit, break or continue, or the next test began while it ran';

/**
 * Returns the state before the first test. It lists every common member, because V8 is slow to add one to a copied
 * object.
 */
export function initialState({ settings }: MachineContext): State {
  return {
    open: undefined,
    done: undefined,
    halted: false,
    tally: { pass: 0, skip: 0, todo: 0, vanished: 0, fail: 0 },
    linting: settings.chainLint ?? true,
    mistakes: [],
  };
}

export function step(state: State, input: Input, context: MachineContext): Step {
  const { open } = state;
  const change = (changes: Partial<State>): Step => ({ state: { ...state, ...changes }, events: [] });
  const close = (facts: Partial<Test>): Step => (open ? conclude(state, { ...open, ...facts }, context) : change({}));

  if (open && (input.kind === 'done' || input.kind === 'misused' || (input.kind === 'test' && !state.halted)))
    return then(step(state, { kind: 'cut', why: NEVER_FINISHED, over: true }, context), (next) =>
      step(next, input, context),
    );

  switch (input.kind) {
    case 'test':
      return state.halted ? { ...change({}), answer: ANSWERS.halt() } : begin(state, input, context);
    case 'misused': {
      const message = `${input.name} takes 2 or 3 arguments ([PREREQUISITES] TITLE BODY), but was given ${input.count}; check the quotes`;
      const test = announce(state, { expectation: 'success', title: Buffer.from(input.first), body: NO_BODY }, context);
      return conclude(state, { ...test, fault: { message, source: undefined, output: undefined } }, context);
    }
    case 'lacking':
      return close({ skipped: missingReason(input.needed, input.missing, input.why) });
    case 'unsound': {
      const runaway = input.swallowed || open?.prepared?.unclosedHeredoc === true;
      const fault = { message: unsoundCause(input.parses, runaway, input.printed ?? ''), rule: 'exit-117' };
      return close({ prepared: undefined, fault: open?.fault ?? (open?.flaw ? undefined : fault) });
    }
    case 'unfound':
      return step(state, { kind: 'errors', errors: open?.number === input.number ? [notFound(input)] : [] }, context);
    case 'errors':
      return change({ open: open && { ...open, errors: [...(open.errors ?? []), ...input.errors] } });
    case 'ran':
      if (open?.number !== input.number) return change({});
      return bodyEnded(state, { ...open, status: input.status }, context);
    case 'cleaned':
      return open?.number === input.number ? close({ cleanup: input.status }) : change({});
    case 'passed':
      return open?.number === input.number ? conclude(state, open, context) : change({});
    case 'verdict': {
      const test = open ?? { number: countOf(state) + 1, body: NO_BODY, definition: undefined, expectation: 'custom' };
      const { title, details, verdict, printed = '' } = input;
      const cleanup = open?.status === 0 ? input.cleanup : undefined;
      return conclude(state, { ...test, title, details, cleanup, ...libraryVerdict(verdict, printed) }, context);
    }
    case 'done': {
      const status = state.tally.fail + state.tally.vanished > 0 ? 1 : 0;
      const linting = context.settings.chainLint ?? input.chainLint !== '0';
      return { answer: ANSWERS.end(status, ...counters(state)), ...change({ done: input, linting }) };
    }
    case 'unfinished':
      // If test_done was reported earlier, it ran in a subshell.
      return change({ done: undefined, unfinished: true });
    case 'bail':
      return step({ ...state, bailed: true }, { kind: 'bug', text: input.text }, context);
    case 'bug':
      return open ? cut(state, open, input.text) : change({ mistakes: [...state.mistakes, input.text] });
    case 'cut': {
      const failed = open ? cut(state, open, input.why) : change({});
      return then(failed, (next) =>
        input.over && next.open ? conclude(next, next.open, context) : { state: next, events: [] },
      );
    }
    case 'stop':
      return open && input.why
        ? cut({ ...state, halted: true }, open, input.why)
        : change({ halted: true, open: undefined });
    case 'signal':
      return change({ signal: state.signal ?? input.name });
    case 'warning':
      return { state, events: [{ kind: 'warning', warning: { message: input.text } }] };
  }
}

function then(first: Step, next: (state: State) => Step): Step {
  const second = next(first.state);
  return { ...second, events: [...first.events, ...second.events] };
}

function announce(state: State, call: RunningTest & { expectation: string }, context: MachineContext): Test {
  const { expectation, title, body } = call;
  const number = countOf(state) + 1;
  const definition = context.match(call);
  const flaw = state.linting ? context.flawOf(definition, number) : undefined;
  // As in `initialState`, list the members that most tests get later.
  const later = { prepared: undefined, setUp: false, status: undefined, cleanup: undefined };
  return { number, title: decode(title), body, expectation, definition, flaw, ...later };
}

function begin(before: State, message: Of<'test'>, context: MachineContext): Step {
  const { settings, switches, path } = context;
  const linting = settings.chainLint ?? message.chainLint !== '0';
  const state = { ...before, linting, done: context.keepsDone() ? before.done : undefined };
  const announced = announce(state, message, context);
  const { number, title, definition, flaw } = announced;

  const listed =
    message.skipList.length > 1 &&
    matchesAny(
      message.skipList,
      skipNames(path).map((name) => `${name}.${number}`),
    );
  const skipped = settings.selection?.(number, title) === false ? '--run' : listed && 'GIT_SKIP_TESTS or SKIP_TESTS';
  if (skipped) return conclude(state, { ...announced, skipped }, context);
  const role = context.locations?.roleOf(announced);
  if (role === 'later') return conclude(state, { ...announced, skipped: AFTER_SELECTED }, context);

  const prepared = context.prepare(message, definition);
  const test = { ...announced, prepared, setUp: role === 'set-up' };
  const { verboseOnly } = settings;
  const verbose =
    (switches.verbose && !test.setUp) || (verboseOnly !== undefined && matchesAny(verboseOnly, [String(number)]));
  const check = flaw ? 'flawed' : linting ? prepared.check : 'none';
  // Only in these cases does the shell have to wait for the runner after a body that passes.
  const wait = verbose || switches.verbose || switches.immediate || context.pauses?.() ? 't' : '';
  const variable = verboseOnly === undefined && !(role && switches.verbose) ? '' : verbose ? 'on' : 'off';
  const answer = ANSWERS.open(number, check, wait, variable, prepared.marked ?? '');
  return { state: { ...state, open: test }, events: [{ kind: 'begin', test, verbose }], answer };
}

function bodyEnded(state: State, test: Test, context: MachineContext): Step {
  const { verdict, blame } = judge(test);
  const failed = verdict.kind === 'fail';
  // With -i, skip the clean-up so that the failed test's files can be inspected.
  const answer = failed && context.switches.immediate ? ANSWERS.skipCleanUp() : undefined;
  // A suite's own test function may expect its body to fail, so wait for the verdict that it reports.
  if (!failed || test.expectation === 'custom' || !context.pauses?.())
    return { state: { ...state, open: test }, events: [], answer };
  const open = { ...test, reported: verdict };
  return { state: { ...state, open }, events: [{ kind: 'verdict', test, verdict, blame }], answer };
}

function cut(state: State, open: Test, why: string): Step {
  if (open.fault || open.reported) return { state, events: [] };
  const test = { ...open, fault: { message: open.status === undefined ? why : `${why}, in its clean-up` } };
  return { state: { ...state, open: test }, events: [{ kind: 'fault', test }] };
}

function notFound({ link, name }: Of<'unfound'>): TestError {
  return { text: `${name}: not found`, program: undefined, kind: 'not-found', subject: name, link, certain: true };
}

/** Gives a test its verdict. If it would not fail, the errors that occurred in it are checked first. */
function conclude(state: State, test: Test, context: MachineContext): Step {
  const { body, definition, prepared, errors } = test;
  if (!errors || !prepared || !state.linting) return giveVerdict(state, test, context);
  const { kind } = judge(test).verdict;
  const isChecked = kind === 'pass' || (kind === 'todo' && test.expectation !== 'unstable');
  const found = isChecked ? context.checkErrors({ body, definition, prepared, errors, passed: kind === 'pass' }) : [];
  let fault: Diagnostics | undefined;
  const warnings: Event[] = [];
  for (const { severity, ...diagnostics } of found) {
    if (severity === 'warn') warnings.push({ kind: 'warning', warning: diagnostics });
    else fault ??= diagnostics;
  }
  return then({ state, events: warnings }, (next) => giveVerdict(next, fault ? { ...test, fault } : test, context));
}

function giveVerdict(before: State, test: Test, { switches }: MachineContext): Step {
  const { verdict, blame } = test.reported ? { verdict: test.reported } : judge(test);
  const tally = { ...before.tally };
  tally[verdict.kind]++;
  const halted = before.halted || (switches.immediate && verdict.kind === 'fail');
  const state = { ...before, open: undefined, tally, halted };
  const answer = halted ? ANSWERS.halt() : ANSWERS.closed(...counters(state));
  return { state, events: test.reported ? [] : [{ kind: 'verdict', test, verdict, blame }], answer };
}

function countOf({ tally: { pass, skip, todo, vanished, fail } }: State): number {
  return pass + skip + todo + vanished + fail;
}

/** Returns the test counters for the shell. Suites read them in their own exit handlers. */
function counters(state: State): Parameters<typeof ANSWERS.closed> {
  const { pass, fail, vanished, todo } = state.tally;
  return [countOf(state), pass, fail, vanished, todo];
}
