import type { Flaky } from './events.js';

/** Returns the title under which reports show a test that failed, and then passed on a retry. */
export function flakyTitle({ number, title, retry }: Flaky): string {
  return `${[number, title].filter(Boolean).join(' - ')} (failed, then passed on retry ${retry})`;
}
