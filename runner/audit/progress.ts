/** The progress bar that an audit shows in a terminal. */
import { now } from '../clock.js';
import { Screen } from '../report/terminal/screen.js';
import { clock, type Style } from '../report/terminal/style.js';
import type { Sink } from '../report/sink.js';
import type { ScriptAudit } from './results.js';
import { crashesOf } from './summary.js';

const REDRAW_MS = 200;
const WIDEST_BAR = 30;

export class Progress {
  private readonly screen: Screen;
  private readonly start = now();
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();

  constructor(
    private readonly scripts: readonly ScriptAudit[],
    private readonly style: Style,
    out: Sink,
  ) {
    this.screen = new Screen(out);
  }

  say(line: string): void {
    this.screen.print([line]);
  }

  end(): void {
    clearInterval(this.timer);
    this.screen.draw([]);
  }

  private draw(): void {
    const { scripts, style } = this;
    const { paint, signs } = style;
    const fraction = fractionDone(scripts);
    const elapsed = now() - this.start;
    const tests = scripts.flatMap(({ tests, current }) => [...tests, ...(current ? [current] : [])]);
    const left = fraction > 0 && `~${clock(Math.max(1000, (elapsed * (1 - fraction)) / fraction))} left`;
    const width = Math.min(WIDEST_BAR, Math.floor((process.stderr.columns || 80) / 4));
    const done = Math.floor(width * fraction);
    const bar = paint.green(signs.full.repeat(done)) + paint.dim(signs.empty.repeat(width - done));
    this.screen.draw([` ${bar} ${[crashesOf(tests), clock(elapsed), left].filter(Boolean).join(` ${signs.dot} `)}`]);
  }
}

/** Estimates how much of the audit is done, from 0 to 1. */
function fractionDone(scripts: readonly ScriptAudit[]): number {
  let [done, all] = [0, 0];
  for (const { results, current, expectedTests, ended } of scripts) {
    const tried = current
      ? (current.noticed + current.lost.length + current.undecided.length) / (current.calls + 2)
      : 0;
    done += results + tried;
    all += ended ? results : Math.max(expectedTests, results + 1);
  }
  return all > 0 ? done / all : 0;
}
