import { now } from '../clock.js';
import type { PreparedBody, RunningTest } from '../plugin.js';
import type { Diagnostics } from '../report/events.js';
import { decode } from '../decode.js';
import type { Fifo } from './fifo.js';
import type { Settings } from './job.js';
import { type Facts, judge, missingReason, unsoundCause } from './judge.js';
import type { Ledger } from './ledger.js';
import type { ScriptLint } from './lint.js';
import { evidenceOf, type OpenTest } from './open-test.js';
import type { Done, Expectation, TestMessage } from './protocol.js';
import { assignments, quote } from '../quote.js';
import type { ScriptOutput } from './script-output.js';
import { matchesAny } from './select.js';
import { mayRunAhead, mustWait, skipReason } from './steering.js';

type Of<Kind extends TestMessage['kind']> = TestMessage & { kind: Kind };

/** A line of shell for the harness to run. */
export type Answer = string | Buffer;

export interface TestsContext {
  readonly path: string;
  readonly settings: Settings;
  readonly timed: boolean;
  readonly ledger: Ledger;
  readonly lint: ScriptLint;
  readonly output: ScriptOutput;
  /** What tests have printed and `output` has not yet seen. */
  readonly pending: Pick<Fifo, 'drain' | 'discard'>;
}

const VERDICT_FACTS = new Map<string, Pick<Facts, 'expectation' | 'status'>>([
  ['pass', { expectation: 'success', status: 0 }],
  ['fail', { expectation: 'success', status: 1 }],
  ['vanished', { expectation: 'failure', status: 0 }],
  ['todo', { expectation: 'failure', status: 1 }],
]);

/** The runner's side of the test functions: opens each test, follows it, and has it judged. */
export class Tests {
  open: OpenTest | undefined;
  /** What `test_done` said, unless a test has come since. */
  done: Done | undefined;
  /** Mistakes outside any test. They are reported last, so that tests keep their numbers. */
  readonly mistakes: string[] = [];
  /** Set once the script has been told to go no further. */
  halted = false;
  /** Set once the script has given up, and said why. */
  bailed = false;
  /** Set if the script's own shell left without `test_done`, and not by `exec`. */
  unfinished = false;
  signal: string | undefined;
  linting: boolean;

  constructor(private readonly context: TestsContext) {
    this.linting = context.settings.chainLint ?? true;
  }

  /** Gives the answer, if the shell is waiting for one. */
  receive(message: TestMessage): Answer | undefined {
    const { open } = this;
    switch (message.kind) {
      case 'test':
        return this.halted ? 'exit 1' : this.begin(message);
      case 'ahead':
        if (!this.halted) this.enter(this.start(message), message);
        return undefined;
      case 'passed':
        if (open?.number === message.number) this.close();
        return undefined;
      case 'ran':
        return open?.number === message.number ? this.ran(open, message.status) : ':';
      case 'cleaned':
        return open?.number === message.number ? this.closeWith({ cleanup: message.status }) : ':';
      case 'lacking':
        return this.closeWith({ skipped: missingReason(message.needed, message.missing, message.why) });
      case 'unsound':
        return this.unsound(message);
      case 'misused':
        return this.misused(message);
      case 'verdict':
        return this.verdict(message);
      case 'done':
        this.finish(message);
        return this.lastAnswer();
      case 'ended':
        this.finish(message);
        return undefined;
      case 'bail':
      case 'bug':
        this.bailed ||= message.kind === 'bail';
        if (!this.blame(message.text)) this.mistakes.push(message.text);
        return undefined;
      case 'unfinished':
        // Only a subshell can have reached test_done.
        [this.done, this.unfinished] = [undefined, true];
        return undefined;
      case 'signal':
        this.signal ??= message.text;
        return undefined;
      case 'warning':
        this.context.ledger.warn({ message: message.text });
        return undefined;
    }
  }

  /** What to tell the shell along with its library, so that even the first test may run ahead. */
  firstAnswer(): string {
    return mayRunAhead(this.context, this.linting)
      ? `shtest_standing=,, shtest_how=${this.linting ? 'plain' : 'none'}; `
      : '';
  }

  /** Fails the running test, whatever it goes on to do. Says whether there is one. */
  blame(message: string): boolean {
    const { open } = this;
    if (!open) return false;
    // Pinned now, since a body may run on after the command that was cut short.
    this.context.pending.drain();
    const { command, source } = evidenceOf(open, 'body', this.context.output);
    open.facts.fault ??=
      open.facts.status === undefined ? { message, command, source } : { message: `${message}, in its clean-up` };
    return true;
  }

  /** Gives the running test its verdict. */
  close(more?: Partial<Diagnostics>): void {
    const { open, context } = this;
    if (!open) return;
    this.open = undefined;
    if (context.output.verbose) context.pending.drain();
    const verdict = judge(open.facts, (blame) => {
      context.pending.drain();
      return { ...evidenceOf(open, blame, context.output), ...more };
    });
    context.ledger.add(open.title, verdict, now() - open.start, Boolean(open.facts.flaw ?? open.facts.fault));
    this.halted ||= context.settings.immediate && verdict.kind === 'fail';
    if (context.settings.verboseOnly !== undefined) context.output.verbose = context.settings.verbose;
  }

  private begin(message: Of<'test'>): Answer {
    const { lint, output, settings } = this.context;
    const test = this.start(message);
    this.forgetOutput();
    this.heed(message.chainLint);
    const { number, facts } = test;
    if (this.linting) facts.flaw = lint.flawOf(test.definition, number);

    facts.skipped = skipReason(this.context, test, message.skipList);
    if (facts.skipped !== undefined) return `shtest_go ${number} skip; ${this.closeWith({})}`;

    if (settings.verboseOnly !== undefined) output.verbose ||= matchesAny(settings.verboseOnly, [String(number)]);
    if (output.verbose) output.say(`\n# test ${number}: ${test.title}\n${decode(test.body).replace(/^\n|\s+$/g, '')}`);
    const prepared = this.enter(test, message);

    const check = facts.flaw ? 'flawed' : this.linting ? prepared.check : 'none';
    let extras = mustWait(this.context) ? '; shtest_wait=t' : '';
    if (settings.verboseOnly !== undefined) extras += `; verbose=${output.verbose ? 't' : ''}`;
    if (mayRunAhead(this.context, this.linting) && !message.skipList.trim()) extras = '; shtest_stand';
    const answer = `shtest_go ${number} ${check}${extras}`;
    if (!prepared.marked) return answer;
    return Buffer.from(`${answer}; shtest_marked=${quote(prepared.marked.toString('latin1'))}`, 'latin1');
  }

  private start(call: RunningTest & { expectation: Expectation }): OpenTest {
    const { ledger, lint } = this.context;
    this.abandon();
    this.done = undefined;
    const { title, body, expectation } = call;
    const definition = lint.match(call) ?? (body.length === 0 ? lint.matchTitle(decode(title)) : undefined);
    return (this.open = {
      number: ledger.count + 1,
      title: decode(title),
      body,
      facts: { expectation },
      definition,
      start: now(),
    });
  }

  private enter(test: OpenTest, call: RunningTest): PreparedBody {
    return (test.prepared = this.context.lint.prepare(call, test.definition));
  }

  /** Only while the shell waits. A test that runs ahead marks the start of its output instead. */
  private forgetOutput(): void {
    const { output, pending } = this.context;
    if (output.verbose) pending.drain();
    else pending.discard();
    output.newTest();
  }

  private heed(chainLint: string): void {
    this.linting = this.context.settings.chainLint ?? chainLint !== '0';
  }

  private abandon(): void {
    if (this.blame('the test never finished: it left by exit, break or continue, or the next one began while it ran'))
      this.close();
  }

  private ran(open: OpenTest, status: number): Answer {
    open.facts.status = status;
    const failing = this.context.settings.immediate && judge(open.facts, () => ({})).kind === 'fail';
    // -i keeps the state of a failed test for a look.
    return failing ? 'test_cleanup=:' : ':';
  }

  private unsound({ swallowed, parses }: Of<'unsound'>): Answer {
    const { open, context } = this;
    if (!open) return ':';
    context.pending.drain();
    const shellSaid = context.output.test.text() ?? '';
    const message = unsoundCause({
      swallowed,
      parses,
      shellSaid,
      unclosedHeredoc: open.prepared?.unclosedHeredoc ?? false,
    });
    open.prepared = undefined;
    return this.closeWith(open.facts.flaw ? {} : { fault: open.facts.fault ?? { message, rule: 'exit-117' } });
  }

  private misused({ name, count, first }: Of<'misused'>): Answer {
    const message = `${name} takes 2 or 3 arguments ([PREREQUISITES] TITLE BODY), but was given ${count}; check the quotes`;
    const { number } = this.start({ expectation: 'success', title: Buffer.from(first), body: Buffer.alloc(0) });
    this.forgetOutput();
    return `shtest_go ${number} skip; ${this.closeWith({ fault: { message, source: undefined } })}`;
  }

  /** A wrapper has judged a test with the parts of an adopted library. */
  private verdict({ verdict, title }: Of<'verdict'>): Answer {
    const facts: Facts = { expectation: 'success', ...VERDICT_FACTS.get(verdict) };
    const test = this.open ?? {
      number: this.context.ledger.count + 1,
      body: Buffer.alloc(0),
      definition: undefined,
      start: now(),
      facts,
    };
    this.open = { ...test, title, prepared: undefined, facts: { ...test.facts, ...facts } };
    return `shtest_go ${test.number} skip; ${this.closeWith({})}`;
  }

  private finish(message: Done): void {
    this.abandon();
    this.heed(message.chainLint);
    this.done = message;
  }

  private lastAnswer(): Answer {
    const { failed } = this.context.ledger;
    return `${this.counters()} shtest_status=${failed ? 1 : 0}${failed ? '' : '; shtest_end_hook'}`;
  }

  private closeWith(facts: Partial<Facts>): string {
    if (this.open) Object.assign(this.open.facts, facts);
    this.close();
    return this.halted ? 'test_cleanup=:; exit 1' : this.counters();
  }

  /** Suites' own exit handlers read these. */
  private counters(): string {
    const { pass, fail, vanished, todo } = this.context.ledger.tally;
    return assignments({ test_success: pass, test_failure: fail, test_fixed: vanished, test_broken: todo });
  }
}
