import fc from 'fast-check';

/** Gives a generator of lists of commands, in which `nests` hold further lists down to `maxDepth`. */
export const listsNesting = (nests, maxDepth) => (separators, leaves) =>
  fc.letrec((tie) => ({
    list: fc.array(fc.tuple(tie('command'), fc.constantFrom(...separators)), { minLength: 1, maxLength: 3 }),
    command: fc.oneof(
      { maxDepth, depthSize: 'small' },
      fc.record({ kind: fc.constantFrom(...leaves) }),
      fc.record({ kind: fc.constantFrom(...nests), list: tie('list') }),
    ),
  })).list;
