/** Below this many scripts the parser is hardly optimised at all, and loading node:v8 is not repaid. */
const MANY_SCRIPTS = 200;

const FLAG = '--max-inlined-bytecode-size-cumulative';
const V8_DEFAULT = 920;

/**
 * Left alone, V8 inlines the recursive parser into itself again and again, which takes as much CPU as the parsing.
 * The flag is put back afterwards, since the code cache is valid only under the flags that it was saved with.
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
