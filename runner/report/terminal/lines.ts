/** The lines that stay on the screen: results, failures in full, and the summary. */
import { numbered } from '../diagnostics.js';
import type { Diagnostics, Flaky, PlannedScript, Result, RunEvent } from '../events.js';
import { flakyTitle } from '../flaky.js';
import { duration, plural, type Style } from './style.js';
import { outcome, total, type Counts, type Named, type Tally } from './tally.js';
import { oneLine, visible, visibleLines, where } from '../visible.js';

const NOTABLE_MS = 300;

/** A test of a lone script that did not fail. */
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
    `${style.paint.bold.inverse.red(' FAIL ')} ${nameOf(test, style)}`,
    ...details(diagnostics, style.paint.red, style),
  ];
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
    `${paint.bold.inverse.yellow(' FLAKY ')} ${visible(script.path)} ${paint.dim(signs.then)} ${oneLine(flakyTitle(flaky))}`,
    ...details(failure, paint.yellow, style),
  ];
}

export function summaryLines(
  tally: Tally,
  { ms, stopped, rerun, lint }: Extract<RunEvent, { kind: 'run-end' }>,
  style: Style,
): string[] {
  const { paint, signs } = style;
  const { tests, scripts, failures, slowest, planned, waiting, warnings } = tally;
  const row = (label: string, lines: readonly string[]): string[] =>
    lines.map((line, index) => `${paint.dim((index ? '' : label).padStart(8))}  ${line}`);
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
    ...row(
      'Flaky',
      [...tally.flaky].map(({ path }) => paint.yellow(visible(path))),
    ),
    ...row('Warnings', warnings ? [paint.yellow(String(warnings))] : []),
    ...row('Lint', lint?.suppressed ? [`${plural(lint.suppressed, 'finding')} suppressed`] : []),
    ...row('Time', [duration(ms)]),
    ...row('Order', tally.seed === undefined ? [] : [`--shuffle=${tally.seed}`]),
    ...row('Stopped', stopped === undefined ? [] : [paint.red(oneLine(stopped))]),
    ...row('Rerun', rerun === undefined ? [] : visibleLines(rerun).map((line) => paint.cyan(line))),
    ...(lint?.waysOn.length ? ['', " The only failures are lint's. There are three ways on:"] : []),
    ...(lint?.waysOn ?? []).flatMap(({ purpose, command }) => [
      paint.dim(`   # ${purpose}`),
      ...visibleLines(command).map((line) => `   ${paint.cyan(line)}`),
    ]),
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

function details(diagnostics: Diagnostics, tint: (text: string) => string, { paint, signs }: Style): string[] {
  const { message, rule, at, command, status, source, caret, output, trash, rerun, fix } = diagnostics;
  const field = (label: string, text: string | undefined, colour = (line: string): string => line): string[] =>
    text ? visibleLines(text).map((line, index) => `${paint.dim((index ? '' : label).padEnd(7))} ${colour(line)}`) : [];
  const lint = caret && coloursOnly(caret(paint.enabled), paint.enabled);
  const headline = lint?.some((line) => line.includes(message))
    ? []
    : visibleLines(rule && !lint ? `${message.trimEnd()} [${rule}]` : message);
  const lines = [
    ...headline.map((line) => tint(line)),
    ...(lint ?? [...field('test', at && where(at)), ...numbered(source ?? [])]),
    ...field('command', command?.text, paint.bold),
    ...field('at', command?.at && where(command.at)),
    ...field('status', status?.toString()),
    ...(output
      ? [
          paint.dim('output'),
          ...paintDiffs(visibleLines(output), paint).map((line) => `${paint.dim(signs.gutter)} ${line}`),
        ]
      : []),
    ...field('trash', trash),
    ...field('rerun', rerun, paint.cyan),
    ...field('fix', fix, paint.cyan),
  ];
  return lines.map((line) => line && `   ${line}`);
}

/** A hunk's header says how long it is, so other output that starts with `-` or `+` is left alone. */
function paintDiffs(lines: readonly string[], paint: Style['paint']): string[] {
  let before = 0;
  let after = 0;
  return lines.map((line) => {
    const header = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/.exec(line);
    if (header) {
      before = Number(header[1] ?? 1);
      after = Number(header[2] ?? 1);
      return paint.cyan(line);
    }
    if (line.startsWith('-')) return before-- > 0 ? paint.red(line) : line;
    if (line.startsWith('+')) return after-- > 0 ? paint.green(line) : line;
    if (line.startsWith(' ')) {
      before--;
      after--;
    } else if (!line.startsWith('\\')) {
      before = after = 0;
    }
    return line;
  });
}

/** A plugin may colour its text, and do nothing else to the terminal. */
function coloursOnly(text: string, colour: boolean): string[] {
  if (!colour) return visibleLines(text);
  return text
    .trimEnd()
    .split('\n')
    .map((line) =>
      line
        .split(/(\x1b\[[\d;]*m)/)
        .map((part, index) => (index % 2 ? part : visible(part)))
        .join(''),
    );
}
