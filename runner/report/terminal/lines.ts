/** Formats the permanent lines of the terminal report: results, failures and the summary. */
import {
  AFTER_SELECTED,
  type Diagnostics,
  type Flaky,
  type Missing,
  type PlannedScript,
  type Result,
  type RunEvent,
} from '../events.js';
import { flakyTitle } from '../flaky.js';
import { describeMissing } from '../missing.js';
import { updateLines } from '../updates.js';
import { details } from './details.js';
import { plural } from '../../text/plural.js';
import { duration, type Style } from './style.js';
import { outcome, total, type Counts, type Named, type Tally } from './tally.js';
import { wrap, wrapCommand } from '../../text/wrap.js';
import { oneLine, visible, visibleLines } from '../../text/visible.js';

const NOTABLE_MS = 300;
const MISSING_SHOWN = 5;

/** Returns the line for a test that did not fail. It is shown when a single script runs. */
export function resultLine({ number, title, verdict, ms }: Result, { paint, signs }: Style): string {
  const name = `${paint.dim(String(number))} ${oneLine(title)}`;
  if (verdict.kind === 'skip')
    return ` ${paint.yellow(signs.skip)} ${name} ${paint.yellow(`(skipped: ${oneLine(verdict.reason)})`)}`;
  if (verdict.kind === 'todo')
    return ` ${paint.cyan(signs.todo)} ${name} ${paint.cyan(`(${oneLine(verdict.reason) || 'to do'})`)}`;
  return ` ${paint.green(signs.pass)} ${name}${ms >= NOTABLE_MS ? ` ${paint.yellow(duration(ms))}` : ''}`;
}

export function scriptLine(
  { script, ms, skipped }: Extract<RunEvent, { kind: 'script-end' }>,
  tests: Counts,
  style: Style,
): string {
  const { paint, signs } = style;
  const sign = { failed: paint.red(signs.fail), passed: paint.green(signs.pass), skipped: paint.yellow(signs.skip) }[
    outcome(tests)
  ];
  const parts = [
    ...counted(tests, style),
    ...(skipped === undefined ? [] : [paint.yellow(`skipped: ${oneLine(skipped)}`)]),
    paint.dim(duration(ms)),
  ];
  return ` ${sign} ${visible(script.path)}  ${parts.join(paint.dim(` ${signs.dot} `))}`;
}

export function failureLines(test: Named, diagnostics: Diagnostics, style: Style): string[] {
  return [
    ...hanging(`${style.paint.bold.inverse.red(' FAIL ')} `, nameOf(test, style), 7, style),
    ...details(diagnostics, style.paint.red, style),
  ];
}

/** Returns the lines for a failure that has the same cause as `first`, which was shown in full. */
export function repeatedFailureLines(test: Named, first: Named, style: Style): string[] {
  const { paint, signs } = style;
  const note = paint.dim(`(same cause as ${visible(first.script.path)} ${signs.then} ${first.result.number})`);
  return hanging(`${paint.bold.inverse.red(' FAIL ')} `, `${nameOf(test, style)} ${note}`, 7, style);
}

/** Returns why a test that did not fail has no line of its own, or undefined if it has one. */
export function reasonToOmit({ verdict, setUp }: Result): string | undefined {
  if (setUp) return 'run as set-up';
  if (verdict.kind !== 'skip') return undefined;
  if (verdict.reason === '--run') return 'left out by --run';
  return verdict.reason === AFTER_SELECTED ? `skipped ${AFTER_SELECTED}` : undefined;
}

/** Returns the one line that stands for all the tests that are omitted for the same reason. */
export function omittedLine(reason: string, count: number, { paint, signs }: Style): string {
  return ` ${paint.yellow(signs.skip)} ${paint.dim(`${plural(count, 'test')} ${reason}`)}`;
}

export function warningLines(script: PlannedScript, warning: Diagnostics, style: Style): string[] {
  return [
    `${style.paint.bold.inverse.yellow(' WARN ')} ${visible(script.path)}`,
    ...details(warning, style.paint.yellow, style),
  ];
}

export function flakyLines(script: PlannedScript, flaky: Flaky, failure: Diagnostics, style: Style): string[] {
  const { paint, signs } = style;
  return [
    ...hanging(
      `${paint.bold.inverse.yellow(' FLAKY ')} `,
      `${visible(script.path)} ${paint.dim(signs.then)} ${oneLine(flakyTitle(flaky))}`,
      8,
      style,
    ),
    ...details(failure, paint.yellow, style),
  ];
}

export function summaryLines(
  tally: Tally,
  { ms, stopped, rerun, lint, missing = [], updates }: Extract<RunEvent, { kind: 'run-end' }>,
  style: Style,
): string[] {
  const { paint, signs } = style;
  const { tests, scripts, failures, slowest, planned, waiting, warnings } = tally;
  const labelled = (label: string, lines: readonly string[]): string[] =>
    lines.map((line, index) => `${paint.dim((index ? '' : label).padStart(8))}  ${line}`);
  const width = style.columns() - 10;
  const row = (label: string, lines: readonly string[]): string[] =>
    labelled(
      label,
      lines.flatMap((line) => wrap(line, width)),
    );
  const sum = (parts: string[], all: number): string[] => [
    all ? `${parts.join(paint.dim(` ${signs.dot} `))} ${paint.dim(`(${all})`)}` : 'none',
  ];
  const unlisted = tests.failed - failures.length;
  const lists = [
    ...row(
      'Slowest',
      slowest.map((test) => `${paint.yellow(duration(test.result.ms).padStart(5))} ${nameOf(test, style)}`),
    ),
    ...row('Failed', [
      ...failures.map((test) => `${paint.red(signs.fail)} ${nameOf(test, style)}`),
      ...(unlisted ? [`and ${unlisted} more`] : []),
    ]),
  ];
  return [
    ...(lists.length > 0 ? [...lists, ''] : []),
    ...row(
      'Scripts',
      planned.length > 1
        ? sum([...counted(scripts, style), ...(waiting.size ? [`${waiting.size} not started`] : [])], planned.length)
        : [],
    ),
    ...row('Tests', sum(counted(tests, style), total(tests))),
    ...row('Skipped', missingLines(missing, style)),
    ...row(
      'Flaky',
      [...tally.flaky].map(({ path }) => paint.yellow(visible(path))),
    ),
    ...row('Warnings', warnings ? [paint.yellow(String(warnings))] : []),
    ...row('Lint', [
      ...(lint?.suppressed ? [`${plural(lint.suppressed, 'finding')} suppressed`] : []),
      ...(lint?.unused ? [oneLine(lint.unused)] : []),
      ...(lint?.unreadCode ? [oneLine(lint.unreadCode)] : []),
    ]),
    ...row('Update', updates ? updateLines(updates).map(oneLine) : []),
    ...row('Time', [duration(ms)]),
    ...row('Order', tally.seed === undefined ? [] : [`--shuffle=${tally.seed}`]),
    ...row('Stopped', stopped === undefined ? [] : [paint.red(oneLine(stopped))]),
    ...labelled(
      'Rerun',
      (rerun === undefined ? [] : visibleLines(rerun))
        .flatMap((line) => wrapCommand(line, width))
        .map((line) => paint.cyan(line)),
    ),
    ...(lint?.suggestions.length ? ['', ' All failures are lint findings. You can do one of these:'] : []),
    ...(lint?.suggestions ?? []).flatMap(({ purpose, command }) => [
      paint.dim(`   # ${purpose}`),
      ...visibleLines(command).map((line) => `   ${paint.cyan(line)}`),
    ]),
  ];
}

/** Wraps `text` under its own start, after a `head` that is `indent` columns wide. */
export function hanging(head: string, text: string, indent: number, { columns }: Style): string[] {
  return wrap(text, columns() - indent).map((line, index) => (index ? ' '.repeat(indent) : head) + line);
}

/** Returns a line for each prerequisite that is never set, and for the first few of the others. */
function missingLines(missing: readonly Missing[], { paint }: Style): string[] {
  const shown = missing.slice(0, missing.filter(({ neverSet }) => neverSet).length + MISSING_SHOWN);
  const rest = missing.slice(shown.length).map(({ name, tests }) => `${tests} ${name}`);
  return [
    ...shown.map((each) => (each.neverSet ? paint.bold.yellow : paint.yellow)(oneLine(describeMissing(each)))),
    ...(rest.length > 0 ? [paint.dim(oneLine(`and ${rest.join(', ')}`))] : []),
  ];
}

function counted({ failed, passed, skipped, todo }: Counts, { paint }: Style): string[] {
  return [
    failed ? paint.bold.red(`${failed} failed`) : '',
    passed ? paint.green(`${passed} passed`) : '',
    skipped ? paint.yellow(`${skipped} skipped`) : '',
    todo ? paint.cyan(plural(todo, 'known breakage')) : '',
  ].filter(Boolean);
}

function nameOf({ script, result }: Named, { paint, signs }: Style): string {
  return `${visible(script.path)} ${paint.dim(`${signs.then} ${result.number}`)} ${paint.bold(oneLine(result.title))}`;
}
