/** Returns milliseconds on a monotonic clock. It avoids `performance`, which loads a dozen of Node's modules. */
export function now(): number {
  return process.uptime() * 1000;
}
