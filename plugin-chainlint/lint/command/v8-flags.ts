/** Tunes V8 for linting many scripts. Its defaults suit a program that runs for much longer than half a second. */

/** Below this many scripts V8 hardly optimizes the parser, so loading node:v8 would cost more than it saves. */
const MANY_SCRIPTS = 200;

const FLAGS = [
  // Inlining the recursive parser takes as much CPU time as parsing does.
  { tuned: '--max-inlined-bytecode-size-cumulative=100', usual: '--max-inlined-bytecode-size-cumulative=920' },
  // Peeling makes the compiler process each loop twice.
  { tuned: '--no-turbo-loop-peeling', usual: '--turbo-loop-peeling' },
  // The first files to be parsed are libraries, whose trees are kept. V8 would conclude that all trees live long.
  { tuned: '--no-allocation-site-pretenuring', usual: '--allocation-site-pretenuring' },
];

/** Runs `work` with the tuned flags. They are restored afterwards, since a code cache is valid only for one set of flags. */
export async function withTunedV8(scripts: number, work: () => Promise<void>): Promise<void> {
  if (scripts < MANY_SCRIPTS) return work();
  const { setFlagsFromString } = await import('node:v8');
  for (const { tuned } of FLAGS) setFlagsFromString(tuned);
  try {
    await work();
  } finally {
    for (const { usual } of FLAGS) setFlagsFromString(usual);
  }
}
