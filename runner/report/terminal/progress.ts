/** The footer of a live run: the scripts now running, and a bar with counts and the time left. */
import type { PlannedScript } from '../events.js';
import { plural } from '../../text/plural.js';
import { clock, type Style } from './style.js';
import { total, type Running, type Tally } from './tally.js';
import { widthOf } from '../../text/width.js';
import { visible } from '../../text/visible.js';

const WIDEST_BAR = 30;
const NARROWEST_BAR = 6;
const MOST_SCRIPTS = 8;

export interface Window {
  readonly columns: number;
  readonly rows: number;
}

/**
 * Returns the footer's lines. Each is narrower than the window, and together they take less than half of its height.
 */
export function progressLines(tally: Tally, now: number, { columns, rows }: Window, style: Style): string[] {
  if (rows < 3 || columns < 8) return [];
  const room = tally.planned.length > 1 ? Math.min(MOST_SCRIPTS, Math.max(0, Math.floor(rows / 2) - 2)) : 0;
  const running = [...tally.running.values()];
  const shown = running.length > room ? running.slice(0, Math.max(0, room - 1)) : running;
  const lines = shown.map((each) => runningLine(each, now, columns - 1, style));
  if (room > 0 && shown.length < running.length)
    lines.push(style.paint.dim(`   and ${running.length - shown.length} more`.slice(0, columns - 1)));
  return [...lines, barLine(tally, now, columns - 1, style)];
}

/** Returns an estimate of the remaining time in milliseconds, or undefined if there is no data yet. */
export function timeLeft({ planned, running, waiting, spent, scripts, jobs }: Tally, now: number): number | undefined {
  // Adding a second to both keeps the first few quick scripts from distorting the ratio.
  const pace = (spent.known + 1000) / (spent.expected + 1000);
  const history = planned.flatMap(({ expectedMs }) => expectedMs ?? []);
  const usual =
    total(scripts) > 0 ? spent.all / total(scripts) : history.reduce((sum, ms) => sum + ms, 0) / history.length;
  const expected = ({ expectedMs }: PlannedScript): number => (expectedMs === undefined ? usual : expectedMs * pace);
  const left = [
    ...[...running.values()].map(({ script, since }) => Math.max(0, expected(script) - (now - since))),
    ...[...waiting].map(expected),
  ];
  const work = left.reduce((sum, ms) => sum + ms, 0);
  return work > 0 ? left.reduce((longest, ms) => Math.max(longest, ms), work / jobs) : undefined;
}

function runningLine({ script, since, tests }: Running, now: number, width: number, { paint, signs }: Style): string {
  const full = `  ${plural(total(tests), 'test')} ${signs.dot} ${clock(now - since)}`;
  const detail = width - full.length >= 24 ? full : '';
  const path = tailOf(visible(script.path).replaceAll('\t', ' '), width - 3 - detail.length, signs.more);
  return ` ${(tests.failed > 0 ? paint.red : paint.yellow)(signs.running)} ${path}${paint.dim(detail)}`;
}

function barLine(tally: Tally, now: number, width: number, style: Style): string {
  const { paint, signs } = style;
  const { tests, planned } = tally;
  const left = timeLeft(tally, now);
  const elapsed = now - tally.since;
  // In display order. In a narrow window, the parts with the lowest priority are dropped first.
  const parts = [
    { priority: 4, paint: paint.bold, text: planned.length > 1 && `${total(tally.scripts)}/${planned.length}` },
    { priority: 5, paint: paint.bold.red, text: tests.failed > 0 && `${tests.failed} failed` },
    { priority: 3, paint: paint.green, text: `${tests.passed} passed` },
    { priority: 0, paint: paint.yellow, text: tests.skipped > 0 && `${tests.skipped} skipped` },
    { priority: 1, paint: paint.dim, text: clock(elapsed) },
    { priority: 2, paint: paint.dim, text: left !== undefined && `~${clock(Math.max(1000, left))} left` },
  ].flatMap(({ text, ...rest }) => (text ? [{ text, ...rest }] : []));
  const barWidth = Math.min(WIDEST_BAR, Math.floor(width / 4));
  const start = barWidth >= NARROWEST_BAR ? ` ${bar(tally, elapsed, left, barWidth, style)} ` : ' ';
  const room = width - (barWidth >= NARROWEST_BAR ? barWidth + 2 : 1);
  let kept = parts;
  for (let least = 1; kept.map(({ text }) => text).join(' . ').length > room; least++)
    kept = parts.filter(({ priority }) => priority >= least);
  return start + kept.map((part) => part.paint(part.text)).join(paint.dim(` ${signs.dot} `));
}

function bar(tally: Tally, elapsed: number, left: number | undefined, width: number, { paint, signs }: Style): string {
  const filled = (count: number): string =>
    (tally.tests.failed > 0 ? paint.red : paint.green)(signs.full.repeat(count));
  const empty = (count: number): string => paint.dim(signs.empty.repeat(count));
  if (left === undefined && tally.planned.length === 1) {
    const at = Math.floor(elapsed / 100) % (width - 2);
    return empty(at) + filled(3) + empty(width - 3 - at);
  }
  const done = Math.floor(
    width *
      (left === undefined ? total(tally.scripts) / Math.max(1, tally.planned.length) : elapsed / (elapsed + left)),
  );
  return filled(done) + empty(width - done);
}

/** Returns the end of a text, shortened to `width` columns. The end of a path is its most useful part. */
function tailOf(text: string, width: number, more: string): string {
  if (widthOf(text) <= width) return text;
  const characters = [...text].slice(-width);
  while (characters.length > 0 && widthOf(characters.join('')) >= width) characters.shift();
  return more + characters.join('');
}
