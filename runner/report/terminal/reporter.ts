import { type Diagnostics, isFailure, type PlannedScript, type Reporter, type RunEvent } from '../events.js';
import type { Sink } from '../sink.js';
import {
  failureLines,
  flakyLines,
  hanging,
  omittedLine,
  reasonToOmit,
  repeatedFailureLines,
  resultLine,
  scriptLine,
  summaryLines,
  warningLines,
} from './lines.js';
import { OutputLines } from './output.js';
import { progressLines } from './progress.js';
import { Screen } from './screen.js';
import { createStyle } from './style.js';
import { type Named, Tally } from './tally.js';
import { visible } from '../../text/visible.js';
import { causeKey } from './same-cause.js';

const FRAME_MS = 80;

export interface TerminalOptions {
  readonly out: Sink;
  readonly colour: boolean;
  /** Whether the cursor may be moved, to draw progress. */
  readonly live: boolean;
  readonly columns: () => number;
  readonly rows: () => number;
  /** Whether to wrap long lines between words. A terminal would otherwise break them anywhere. */
  readonly wraps?: boolean;
  /** Whether to omit tests and scripts that pass. */
  readonly quiet: boolean;
  /** Whether to use only ASCII symbols, for a terminal without UTF-8. */
  readonly ascii?: boolean;
}

export function terminalReporter({
  out,
  colour,
  live,
  columns,
  rows,
  quiet,
  ascii = false,
  wraps = false,
}: TerminalOptions): Reporter {
  const style = createStyle(colour, ascii, wraps ? columns : undefined);
  const screen = new Screen(out);
  const outputs = new Map<PlannedScript, OutputLines>();
  /** The first failure with each cause. */
  const firstFailures = new Map<string, Named>();
  /** How many tests have no line of their own, for each reason. */
  const omitted = new Map<string, number>();
  let tally = new Tally([], 0);
  let timer: NodeJS.Timeout | undefined;
  let failure: { readonly error: unknown } | undefined;
  let drawnAt = 0;
  /** What was printed last: a script's output, a single line, or a block that needs a blank line after it. */
  let last: PlannedScript | 'line' | 'block' | undefined;

  function print(kind: NonNullable<typeof last>, lines: readonly string[]): void {
    if (lines.length === 0) return;
    if (last && (last === 'block' || kind === 'block')) screen.print(['']);
    if (typeof kind === 'object' && kind !== last && tally.planned.length > 1)
      screen.print([style.paint.dim(`output of ${visible(kind.path)}:`)]);
    screen.print(lines);
    last = kind;
  }

  function draw(now: number): void {
    drawnAt = now;
    screen.draw(live && timer ? progressLines(tally, now, { columns: columns(), rows: rows() }, style) : []);
  }

  function tick(): void {
    try {
      const now = performance.now();
      for (const [script, output] of outputs) print(script, output.overdue(now));
      draw(now);
    } catch (error) {
      failure ??= { error };
    }
  }

  /** Removes the footer. It is also called at exit, so that an aborted run leaves no bar under the prompt. */
  function stop(): void {
    clearInterval(timer);
    timer = undefined;
    process.off('exit', stop);
    tick();
  }

  function showFailure(test: Extract<RunEvent, { kind: 'result' }>, diagnostics: Diagnostics): void {
    const cause = causeKey(diagnostics);
    // A failure in the set-up must not hide the details of the test that the user has selected.
    const key = cause && `${test.result.setUp ? 'set-up' : 'selected'} ${cause}`;
    const first = key && firstFailures.get(key);
    if (first) return print('line', repeatedFailureLines(test, first, style));
    if (key) firstFailures.set(key, test);
    print('block', failureLines(test, diagnostics, style));
  }

  function show(event: RunEvent, now: number): void {
    const single = tally.planned.length === 1;
    if ('script' in event && event.kind !== 'output') print(event.script, outputs.get(event.script)?.rest() ?? []);
    switch (event.kind) {
      case 'run-start':
        tally = new Tally(event.scripts, now);
        timer = setInterval(tick, FRAME_MS).unref();
        process.on('exit', stop);
        tally.seed = event.seed;
        if (event.seed !== undefined) print('line', [style.paint.dim(` shuffled: --shuffle=${event.seed}`)]);
        return print('line', event.shard ? [style.paint.dim(` shard ${event.shard.index}/${event.shard.count}`)] : []);
      case 'script-start':
        outputs.set(event.script, new OutputLines());
        return tally.start(event.script, now);
      case 'result': {
        const { verdict } = event.result;
        tally.add(event.script, event.result);
        if (isFailure(verdict)) return showFailure(event, verdict.diagnostics);
        const reason = reasonToOmit(event.result);
        if (reason) return void omitted.set(reason, (omitted.get(reason) ?? 0) + 1);
        return print('line', single && !quiet ? hanging('', resultLine(event.result, style), 3, style) : []);
      }
      case 'warning':
        if (event.flaky) {
          tally.flaky.add(event.script);
          return print('block', flakyLines(event.script, event.flaky, event.warning, style));
        }
        tally.warnings++;
        return print('block', warningLines(event.script, event.warning, style));
      case 'output':
        return print(event.script, outputs.get(event.script)?.add(event.live ?? event.bytes, now) ?? []);
      case 'script-end': {
        outputs.delete(event.script);
        const tests = tally.end(event.script, event.ms);
        if (single && !quiet) for (const [reason, count] of omitted) print('line', [omittedLine(reason, count, style)]);
        const listed = single ? event.skipped !== undefined : !quiet || tests.failed > 0;
        return print('line', listed ? hanging('', scriptLine(event, tests, style), 3, style) : []);
      }
      case 'run-end':
        print('block', summaryLines(tally, event, style));
        return stop();
    }
  }

  return {
    report(event) {
      const now = performance.now();
      show(event, now);
      if (failure) throw failure.error;
      if (!live || screen.needsDraw || now - drawnAt >= FRAME_MS) draw(now);
    },
  };
}
