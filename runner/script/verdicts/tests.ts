import { now } from '../../clock.js';
import { decode } from '../../text/decode.js';
import { type Diagnostics, isFailure } from '../../report/events.js';
import type { Results } from '../output/results.js';
import type { ScriptOutput } from '../output/script-output.js';
import type { Channel } from '../protocol/channel.js';
import { type Answer, ANSWERS } from '../protocol/messages.js';
import { evidenceOf } from './evidence.js';
import type { Explainer } from '../explain/explainer.js';
import type { ScriptLint } from './lint.js';
import type { Blame } from './judge.js';
import { type Event, type MachineContext, initialState, type Input, type State, step, type Test } from './machine.js';

/** Feeds messages to the state machine, and does the reading and reporting that its events require. */
export class Tests {
  state: State;
  /** Whether a test has run and failed. A lint error in a skipped test does not count. */
  anyRunFailed = false;
  /** When the running test began. */
  private start: number | undefined;
  /** The running test's position when it timed out or misused a helper. The body may continue past that command. */
  private pinned: Partial<Diagnostics> | undefined;

  constructor(
    private readonly context: MachineContext & Pick<ScriptLint, 'locationOf'>,
    private readonly channel: Channel,
    private readonly output: ScriptOutput,
    private readonly results: Results,
    private readonly explainer: Pick<Explainer, 'causeOf' | 'updateCommand'>,
  ) {
    this.state = initialState(context);
  }

  /** Handles one input and returns the answer. If the input fails a test, `more` is added to its diagnostics. */
  receive(input: Input, more?: Partial<Diagnostics>): Answer {
    if (input.kind === 'passed' || input.kind === 'cleaned' || input.kind === 'verdict') this.collectErrors();
    const { state, events, answer } = step(this.state, this.withPrinted(input), this.context);
    this.state = state;
    for (const event of events) this.carryOut(event, more);
    return answer ?? ANSWERS.goOn();
  }

  /** Gives the state machine the error messages that the running test has printed. */
  private collectErrors(): void {
    this.channel.readOutput();
    const errors = this.output.errors.all;
    if (errors.length > 0) this.receive({ kind: 'errors', errors });
  }

  private evidence(test: Test, blame: Blame): Partial<Diagnostics> {
    const evidence = evidenceOf(test, blame, this.output);
    if (blame !== 'body' || test.fault) return evidence;
    const cause = this.explainer.causeOf(test, { link: this.output.progress.link, status: evidence.status });
    return { ...evidence, ...cause, update: this.explainer.updateCommand(test, { ...evidence, ...cause }) };
  }

  private withPrinted(input: Input): Input {
    if (input.kind === 'verdict') return { ...input, printed: this.channel.printed() };
    if (input.kind !== 'unsound') return input;
    this.channel.output.drain();
    return { ...input, printed: this.output.test.text() };
  }

  private carryOut(event: Event, more: Partial<Diagnostics> | undefined): void {
    const { channel, output, results } = this;
    if (event.kind === 'warning') return results.warn(event.warning);
    const { test } = event;
    // The shell is waiting, so all that it has printed is in the FIFO.
    const shows = output.verbose || this.context.switches.verbose;
    if (shows || event.kind === 'fault' || (event.kind === 'verdict' && event.blame)) channel.output.drain();
    else if (event.kind === 'begin') channel.readOutput();

    if (event.kind === 'begin') {
      this.start = now();
      output.newTest();
      output.verbose = event.verbose;
      if (event.verbose)
        output.say(`\n# test ${test.number}: ${test.title}\n${decode(test.body).replace(/^\n|\s+$/g, '')}`);
    } else if (event.kind === 'fault') {
      const { command, source } = evidenceOf(test, 'body', output);
      if (test.status === undefined)
        this.pinned = {
          command,
          source,
          ...this.explainer.causeOf(test, { link: output.progress.link, status: undefined }),
        };
    } else {
      const { verdict, blame = 'definition' } = event;
      const { at, argument } = isFailure(verdict) ? this.context.locationOf(test) : {};
      const shown = isFailure(verdict)
        ? {
            ...verdict,
            diagnostics: { ...this.evidence(test, blame), at, ...this.pinned, ...more, ...verdict.diagnostics },
          }
        : verdict;
      results.add(test.title, shown, this.start ? now() - this.start : 0, {
        broken: Boolean(test.flaw ?? test.fault),
        setUp: test.setUp,
        location: argument,
      });
      this.anyRunFailed ||= isFailure(verdict) && test.skipped === undefined && test.prepared !== undefined;
      this.start = this.pinned = undefined;
      output.verbose = this.context.switches.verbose;
      output.newTest();
    }
  }
}
