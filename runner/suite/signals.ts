import { now } from '../clock.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A signal that repeats within this time is ignored. One Ctrl-C arrives twice when npx forwards it. */
const REPEAT_MS = 100;

let onInterrupt: (() => void) | undefined;

/** Passes SIGINT to `handler` instead of the listeners of `onSignals`. Returns a function that undoes this. */
export function divertInterrupts(handler: () => void): () => void {
  onInterrupt = handler;
  return () => (onInterrupt = undefined);
}

/**
 * Calls `first` on the first SIGINT, SIGTERM or SIGHUP, and `again` on later ones. Returns a function that stops
 * listening.
 */
export function onSignals(first: (signal: NodeJS.Signals) => void, again: () => void): () => void {
  let firstAt: number | undefined;
  const listener = (signal: NodeJS.Signals): void => {
    if (signal === 'SIGINT' && onInterrupt) onInterrupt();
    else if (firstAt === undefined) {
      first(signal);
      firstAt = now();
    } else if (now() - firstAt > REPEAT_MS) again();
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  return () => SIGNALS.forEach((signal) => process.off(signal, listener));
}
