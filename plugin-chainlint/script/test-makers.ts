/** Finds the calls with which a script makes tests through a function, such as `check_sum 1 2 3`. */
import { enclosingFunction, nameOf, textOf } from '../syntax/queries.js';
import type { Call } from '../syntax/tree.js';
import { fact, keyedFact } from './facts.js';
import type { Scope } from './scope.js';

/** Matches a command that makes a test, including `test_expect_$result` and a library's internal functions. */
const MAKES_TEST = /test_expect_(?:success|failure|unstable|["$])|^\$\{?test_expect\b|^test_(?:ok|failure)_$/;
const NAME = /[\w.:+-]+/g;

/** Returns the calls in the script, outside its functions, that may make tests but are not definitions themselves. */
export const testMakingCalls = fact((scope: Scope): readonly Call[] => {
  const { tree, definitions, reach } = scope.script;
  const defining = new Set(definitions.map(({ call }) => call));
  const makers = new Set([...callGraph(scope).makers].flatMap((name) => [...callersOf(scope, name)]));
  return tree.calls
    .filter((call) => call.start < reach && !defining.has(call) && !enclosingFunction(call))
    .filter((call) => calleesOf(tree.text, call).some((name) => makers.has(name) || MAKES_TEST.test(name)))
    .sort((a, b) => a.start - b.start);
});

/** Returns whether one of the script's calls may lead to the function `name`. */
export function mayReach(scope: Scope, call: Call, name: string): boolean {
  return calleesOf(scope.script.tree.text, call).some((callee) => callersOf(scope, name).has(callee));
}

/** Returns a function's own name, and those of the functions that call it, directly or not. */
const callersOf = keyedFact((scope: Scope, name: string): ReadonlySet<string> => {
  const found = new Set([name]);
  // A set's iterator also visits what is added meanwhile.
  for (const each of found) for (const caller of callGraph(scope).callers.get(each) ?? []) found.add(caller);
  return found;
});

/** The direct callers of each function, and the functions that make a test themselves. */
const callGraph = fact(({ members }: Scope) => {
  const callers = new Map<string, Set<string>>();
  const makers = new Set<string>();
  for (const { tree } of members.map(({ file }) => file)) {
    for (const call of tree.calls) {
      const owner = enclosingFunction(call);
      if (!owner) continue;
      const caller = textOf(tree.text, owner.name);
      for (const callee of calleesOf(tree.text, call)) {
        callers.set(callee, (callers.get(callee) ?? new Set<string>()).add(caller));
        if (MAKES_TEST.test(callee)) makers.add(caller);
      }
    }
  }
  return { callers, makers };
});

/** Returns the name of the command that a call runs. For `eval`, any word of its text may be that name. */
function calleesOf(text: string, call: Call): readonly string[] {
  const name = nameOf(text, call);
  return name === 'eval' ? (textOf(text, call).match(NAME) ?? []) : [name];
}
