/** Tunes V8 for linting or running many scripts. Its defaults make the optimizing compiler use a quarter of the CPU time. */

const FLAGS = [
  // Inlining the recursive parser takes as much CPU time as parsing does.
  { tuned: '--max-inlined-bytecode-size-cumulative=100', usual: '--max-inlined-bytecode-size-cumulative=920' },
  // Peeling makes the compiler process each loop twice.
  { tuned: '--no-turbo-loop-peeling', usual: '--turbo-loop-peeling' },
  // The first files to be parsed are libraries, whose trees are kept. V8 would conclude that all trees live long.
  { tuned: '--no-allocation-site-pretenuring', usual: '--allocation-site-pretenuring' },
  // Each collection of the young generation copies the tree of the current script, so reach its full size early.
  { tuned: '--semi-space-growth-factor=8', usual: '--semi-space-growth-factor=2' },
];

/** Runs `work` with the tuned flags. They are restored afterwards, since a code cache is valid only for one set of flags. */
export async function withTunedV8<Result>(work: () => Promise<Result>): Promise<Result> {
  const { setFlagsFromString } = await import('node:v8');
  for (const { tuned } of FLAGS) setFlagsFromString(tuned);
  try {
    return await work();
  } finally {
    for (const { usual } of FLAGS) setFlagsFromString(usual);
  }
}
