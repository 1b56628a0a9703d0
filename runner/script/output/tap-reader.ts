/** Reads the TAP of a script that prints its own. */
import { now } from '../../clock.js';
import type { Diagnostics } from '../../report/events.js';
import { Capture } from './capture.js';
import { readPoint } from './tap-point.js';
import { decode } from '../../text/decode.js';
import type { Results } from './results.js';
import type { ScriptOutput } from './script-output.js';

/** The most of one line that is read. The rest is dropped. */
const LONGEST_LINE = 64 * 1024;
const POINT = /^(?:not )?ok\b(?: +(\d+))?/;
const PLAN = /^1\.\.(\d+)\s*(?:#\s*(.*))?$/;

export interface TapContext {
  readonly results: Results;
  /** Returns where the test with this title is defined, and what lint found there. */
  lookUp(title: string, number: number): { at: Diagnostics['at']; flaw: Diagnostics | undefined };
  readonly output: ScriptOutput;
  /** Called after each result line. */
  progress(): void;
}

export class TapReader {
  skipped: string | undefined;
  private readonly problems: string[] = [];
  private readonly plans: { count: number; after: number; comment: string }[] = [];
  private points = 0;
  private bailedOut = false;
  private partial = Buffer.alloc(0);
  private last = now();
  /** The last failure. It is reported only after the lines that follow it, since they explain it. */
  private failure: ({ title: string; ms: number } & ReturnType<TapContext['lookUp']>) | undefined;
  private readonly explanation = new Capture();

  constructor(private readonly context: TapContext) {}

  write(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, start)) {
      this.keep(chunk.subarray(start, end));
      this.endLine();
      start = end + 1;
    }
    this.keep(chunk.subarray(start));
  }

  /** Ends the stream, and returns its problems, such as a missing plan. */
  end(): string[] {
    if (this.partial.length > 0) this.endLine();
    this.flush();
    const [plan, second] = this.plans;
    const reason = plan && /^skip\S*\s*(.*)/i.exec(plan.comment)?.[1];
    if (this.bailedOut) return this.problems;
    if (!plan) this.problems.push(this.points > 0 ? 'it printed no plan' : 'it ran no test and printed no plan');
    else if (second) this.problems.push('it printed more than one plan');
    else if (plan.count !== this.points) this.problems.push(`it planned ${plan.count} tests but ran ${this.points}`);
    else if (plan.after > 0 && plan.after < this.points) this.problems.push('it printed its plan between tests');
    else if (plan.count === 0 && reason === undefined)
      this.problems.push('it ran no test, and its plan gives no SKIP reason');
    else if (plan.count === 0) this.skipped = reason;
    return this.problems;
  }

  private keep(bytes: Buffer): void {
    const room = LONGEST_LINE - this.partial.length;
    if (room > 0 && bytes.length > 0) this.partial = Buffer.concat([this.partial, bytes.subarray(0, room)]);
  }

  private endLine(): void {
    const line = decode(this.partial).replace(/\r$/, '');
    this.partial = Buffer.alloc(0);
    const point = POINT.exec(line);
    const plan = PLAN.exec(line);
    if (this.bailedOut || /^(TAP version \d+|pragma [+-]\w+)$/.test(line)) return;
    if (point) this.point(line, point[1]);
    else if (plan) this.plans.push({ count: Number(plan[1]), after: this.points, comment: plan[2] ?? '' });
    else if (/^\s*Bail out!/.test(line)) this.bailOut(line);
    else this.other(line);
  }

  private bailOut(line: string): void {
    this.bailedOut = true;
    this.problems.push(`it bailed out: ${line.replace(/^\s*Bail out!\s*/, '') || 'no reason given'}`);
  }

  private other(line: string): void {
    const bytes = Buffer.from(`${line}\n`);
    if (this.failure) this.explanation.add(bytes);
    else this.context.output.script.add(bytes);
    this.context.output.fromTest(bytes);
  }

  private point(line: string, id: string | undefined): void {
    const { results } = this.context;
    this.flush();
    this.points++;
    if (id && Number(id) !== this.points && this.problems.length === 0)
      this.problems.push(`its test ${this.points} is numbered ${id}`);
    const { title, verdict } = readPoint(line);
    const ms = now() - this.last;
    this.last += ms;
    const { at, flaw } = this.context.lookUp(title, this.points);
    if (verdict && !flaw) results.add(title, verdict, ms);
    else this.failure = { title, ms, at, flaw };
    this.context.progress();
  }

  private flush(): void {
    const { failure, explanation, context } = this;
    if (!failure) return;
    this.failure = undefined;
    const { at } = failure;
    const diagnostics = failure.flaw ?? {
      message: 'the script reported this test as failed',
      at,
      output: explanation.text(),
    };
    explanation.clear();
    context.results.add(failure.title, { kind: 'fail', diagnostics }, failure.ms);
  }
}
