/** The bar that an audit shows at a terminal. */
import { now } from '../clock.js';
import { Screen } from '../report/terminal/screen.js';
import { clock, type Style } from '../report/terminal/style.js';
import type { Sink } from '../report/sink.js';
import type { Ledger } from './results.js';
import { crashesOf } from './summary.js';

const REDRAW_MS = 200;
const WIDEST_BAR = 30;

/** A script, by the number of tests that it is thought to have. */
export interface Share {
  readonly ledger: Ledger;
  readonly tests: number;
  ended: boolean;
}

export class Progress {
  private readonly screen: Screen;
  private readonly start = now();
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();

  constructor(
    private readonly shares: readonly Share[],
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
    const { shares, style } = this;
    const { paint, signs } = style;
    const fraction = fractionDone(shares);
    const elapsed = now() - this.start;
    const tests = shares.flatMap(({ ledger }) => [...ledger.tests, ...(ledger.current ? [ledger.current] : [])]);
    const left = fraction > 0 && `~${clock(Math.max(1000, (elapsed * (1 - fraction)) / fraction))} left`;
    const width = Math.min(WIDEST_BAR, Math.floor((process.stderr.columns || 80) / 4));
    const done = Math.floor(width * fraction);
    const bar = paint.green(signs.full.repeat(done)) + paint.dim(signs.empty.repeat(width - done));
    this.screen.draw([` ${bar} ${[crashesOf(tests), clock(elapsed), left].filter(Boolean).join(` ${signs.dot} `)}`]);
  }
}

export function fractionDone(shares: readonly Share[]): number {
  let [done, all] = [0, 0];
  for (const { ledger, tests, ended } of shares) {
    const { results, current } = ledger;
    const tried = current
      ? (current.noticed + current.lost.length + current.undecided.length) / (current.calls + 2)
      : 0;
    done += results + tried;
    all += ended ? results : Math.max(tests, results + 1);
  }
  return all > 0 ? done / all : 0;
}
