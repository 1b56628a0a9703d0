/** Below this many scripts V8 hardly optimizes the parser, so loading node:v8 would cost more than it saves. */
const MANY_SCRIPTS = 200;

const FLAG = '--max-inlined-bytecode-size-cumulative';
const V8_DEFAULT = 920;

/**
 * Runs `work` with a lower inlining limit. By default, V8 spends as much CPU on inlining the recursive parser as on
 * parsing. The flag is restored afterwards, because the code cache is valid only under the flags that it was saved with.
 */
export async function withLessInlining(scripts: number, work: () => Promise<void>): Promise<void> {
  if (scripts < MANY_SCRIPTS) return work();
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString(`${FLAG}=100`);
  try {
    await work();
  } finally {
    setFlagsFromString(`${FLAG}=${V8_DEFAULT}`);
  }
}
