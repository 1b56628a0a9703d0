/**
 * Stores the results of analyses on the script model. A fact is computed the first time it is asked for, and is freed
 * together with the object that it describes. Declare a fact in the file that computes it:
 *
 *     export const usesErrexit = fact((file: ParsedFile): boolean => ...);
 *     export const statusOf = keyedFact((tree: Tree, list: List): Status => ...);
 *
 * and call it like any function: `usesErrexit(file)`, `statusOf(tree, list)`.
 *
 * The first parameter is where the result is stored. Choose it by what the result depends on:
 *
 * - `Tree`: one parsed text, which is a test body or a whole file.
 * - `ParsedFile`: one file. A sourced file is shared by all the scripts that source it, so the result must not depend
 *   on the script.
 * - `Source`: the text of one file, for facts that need no parse.
 * - `Scope`: one script together with the files that it sources.
 *
 * For a fact about a node, a test definition or a name, use `keyedFact` with that as the key. For a table that is
 * filled in step by step, as in a recursive analysis that must notice cycles, let `fact` return an empty `Map`.
 */
import type { StoredFact } from '../syntax/tree.js';

/** An object that facts can be stored on. Create it with `facts: undefined`. A copy of it starts with no facts. */
export interface HasFacts {
  /** The results so far, the latest first. Only this file uses it. */
  facts: StoredFact | undefined;
}

/** Returns a function that calls `compute` once for each owner, and stores the result on the owner. */
export function fact<Owner extends HasFacts, Value>(compute: (owner: Owner) => Value): (owner: Owner) => Value {
  return (owner) => {
    for (let stored = factsOf(owner); stored; stored = stored.earlier)
      if (isResultOf(compute, stored)) return stored.value;
    const value = compute(owner);
    owner.facts = { owner, compute, value, earlier: factsOf(owner) };
    return value;
  };
}

function factsOf(owner: HasFacts): StoredFact | undefined {
  return owner.facts?.owner === owner ? owner.facts : undefined;
}

function isResultOf<Value>(compute: (owner: never) => Value, stored: StoredFact): stored is StoredFact<Value> {
  return stored.compute === compute;
}

/** Returns a function that calls `compute` once for each owner and key. Keys are compared as in a `Map`. */
export function keyedFact<Owner extends HasFacts, Key, Value>(
  compute: (owner: Owner, key: Key) => Value,
): (owner: Owner, key: Key) => Value {
  const resultsOf = fact<Owner, Map<Key, { readonly value: Value }>>(() => new Map());
  return (owner, key) => {
    const results = resultsOf(owner);
    let result = results.get(key);
    if (!result) results.set(key, (result = { value: compute(owner, key) }));
    return result.value;
  };
}
