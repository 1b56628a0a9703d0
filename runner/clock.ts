/** Milliseconds on a clock that never steps back. `performance` would load a dozen of Node's modules at start-up. */
export function now(): number {
  return process.uptime() * 1000;
}
