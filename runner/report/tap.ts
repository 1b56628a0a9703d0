import { batch } from './batch.js';
import {
  type Diagnostics,
  type Flaky,
  isFailure,
  type LintSummary,
  type PlannedScript,
  type Reporter,
  type Result,
  type RunEvent,
} from './events.js';
import { flakyTitle } from './flaky.js';
import { inOrder } from './in-order.js';
import { describeMissing } from './missing.js';
import { shardNotes } from './shard/notes.js';
import type { Sink } from './sink.js';
import { comment, directive, escaped, numbering, testPoint, UNSHOWN } from './tap-text.js';
import { updateLines } from './updates.js';

export interface TapOptions {
  readonly out: Sink;
  readonly err: Sink;
  /** Whether to omit passing tests. It is ignored in a shard, because the merge needs every test. */
  readonly quiet: boolean;
  /** Whether to repeat each failure on `err`, which is the only stream that prove shows. */
  readonly underHarness: boolean;
  readonly invertExitCode: boolean;
}

/** Returns a reporter that writes one TAP stream. Scripts appear in their planned order, whatever order they run in. */
export function tapReporter({ out, err, quiet, underHarness, invertExitCode }: TapOptions): Reporter {
  const stream = batch(numbering(out));
  const scripts = inOrder(stream.add);
  let count = 0;
  let failed = false;
  let single = true;
  let singleSkipReason: string | undefined;
  let notes: ((event: RunEvent) => string) | undefined;

  function addResult(script: PlannedScript, { number, title, verdict, broken }: Result): void {
    const inverted = invertExitCode && !broken;
    count++;
    if (quiet && !notes && verdict.kind === 'pass') return scripts.add(script.index, UNSHOWN);
    const shown = single ? escaped(title) : `${escaped(script.path)}: ${escaped(title)}`;
    scripts.add(script.index, testPoint(shown.trimEnd(), verdict, inverted));
    if (!isFailure(verdict)) return;
    failed = true;
    stream.flush();
    if (underHarness && !inverted)
      err(comment('failed', `${script.path}: test ${number} - ${title}`, verdict.diagnostics));
  }

  function addFlaky(script: PlannedScript, flaky: Flaky, failure: Diagnostics): void {
    const text = comment('flaky', `${script.path}: test ${flakyTitle(flaky)}`, failure);
    scripts.add(script.index, text);
    if (underHarness) err(text);
  }

  function finish(
    { stopped, lint, missing = [], updates }: Extract<RunEvent, { kind: 'run-end' }>,
    note: string,
  ): void {
    scripts.drain();
    const skippedAll = count === 0 && stopped === undefined;
    if (singleSkipReason !== undefined && count > 0) stream.add(comment('skipped the rest', singleSkipReason));
    for (const each of missing) stream.add(comment('missing', describeMissing(each)));
    for (const line of updates ? updateLines(updates) : []) stream.add(comment('update', line));
    if (stopped !== undefined) stream.add(comment('stopped', stopped));
    if (invertExitCode && !skippedAll)
      stream.add(
        comment('--invert-exit-code', failed ? 'a test failed, as expected' : 'no test failed, which is a failure'),
      );
    if (lint && !invertExitCode) stream.add(lintComments(lint));
    stream.add(`${note}1..${count}${count > 0 ? '' : ` ${directive('SKIP', singleSkipReason ?? 'no test ran')}`}\n`);
    stream.flush();
    if (lint?.suggestions.length && underHarness && !invertExitCode) err(lintComments(lint));
  }

  return {
    report(event) {
      stream.check();
      if (event.kind === 'run-start' && event.shard) notes = shardNotes();
      const note = notes?.(event) ?? '';
      if (note && 'script' in event) scripts.add(event.script.index, note);
      switch (event.kind) {
        case 'run-start':
          single = event.scripts.length === 1 && !event.shard;
          stream.add(`TAP version 13\n${note}`);
          return event.seed === undefined ? undefined : stream.add(comment('shuffled', `--shuffle=${event.seed}`));
        case 'script-start':
          return;
        case 'result':
          return addResult(event.script, event.result);
        case 'warning':
          if (event.flaky) return addFlaky(event.script, event.flaky, event.warning);
          return scripts.add(event.script.index, comment('warning', event.script.path, event.warning));
        case 'output':
          stream.flush();
          return err(event.live ?? event.bytes);
        case 'script-end':
          if (single) singleSkipReason = event.skipped;
          else if (event.skipped !== undefined)
            scripts.add(event.script.index, comment('skipped', `${event.script.path}: ${event.skipped}`));
          return scripts.end(event.script.index);
        case 'run-end':
          return finish(event, note);
      }
    },
  };
}

function lintComments({ suppressed, unused, unreadCode, suggestions }: LintSummary): string {
  return [
    suppressed > 0 ? comment('suppressed', `${suppressed} lint finding${suppressed === 1 ? '' : 's'}`) : '',
    unused ? comment('lint', unused) : '',
    unreadCode ? comment('lint', unreadCode) : '',
    suggestions.length > 0 ? comment('lint', 'all failures are lint findings; you can do one of these') : '',
    ...suggestions.map(({ purpose, command }) => comment(`  ${purpose}`, command)),
  ].join('');
}
