/**
 * A run's own code is brief and mostly waits, so V8's optimising compiler takes more from the scripts' cores than
 * it gives back. The flag is put back afterwards, since the code cache is valid only under the flags it was saved with.
 */
export async function withoutOptimiser<T>(work: () => Promise<T>): Promise<T> {
  const setFlag = async (flag: string): Promise<void> => (await import('node:v8')).setFlagsFromString(flag);
  let turnedOff: Promise<void> | undefined;
  // Not at once: a change of flags also voids the caches of Node's own modules, which a short run is still loading.
  const timer = setTimeout(() => (turnedOff = setFlag('--no-opt')), 60);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    await turnedOff?.then(() => setFlag('--opt'));
  }
}
