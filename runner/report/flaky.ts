import type { Flaky } from './events.js';

/** How every report names a test that failed in a script's first run, and not in a later one. */
export function flakyTitle({ number, title, retry }: Flaky): string {
  return `${[number, title].filter(Boolean).join(' - ')} (failed, then passed on retry ${retry})`;
}
