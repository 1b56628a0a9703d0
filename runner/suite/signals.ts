import { now } from '../clock.js';

/** A terminal's Ctrl-C comes twice in an instant when npx passes it on too. */
const ECHO_MS = 100;

/** Calls `first` on SIGINT, SIGTERM or SIGHUP, and `again` if the user insists. */
export function onSignals(first: (signal: NodeJS.Signals) => void, again: () => void): void {
  let firstAt: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      if (firstAt === undefined) {
        first(signal);
        firstAt = now();
      } else if (now() - firstAt > ECHO_MS) again();
    });
  }
}
