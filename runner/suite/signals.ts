import { now } from '../clock.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A terminal's Ctrl-C comes twice in an instant when npx passes it on too. */
const ECHO_MS = 100;

/** Calls `first` on SIGINT, SIGTERM or SIGHUP, and `again` if the user insists. Gives the way to stop listening. */
export function onSignals(first: (signal: NodeJS.Signals) => void, again: () => void): () => void {
  let firstAt: number | undefined;
  const listener = (signal: NodeJS.Signals): void => {
    if (firstAt === undefined) {
      first(signal);
      firstAt = now();
    } else if (now() - firstAt > ECHO_MS) again();
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  return () => SIGNALS.forEach((signal) => process.off(signal, listener));
}
