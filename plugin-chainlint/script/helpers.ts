/** The code outside a test's body that still runs as a part of it. */
import { textOf } from '../syntax/queries.js';
import { holding } from '../syntax/search.js';
import type { Call, FunctionDefinition, List, Tree } from '../syntax/tree.js';
import { decodeWord } from './decode.js';
import { type Decoded, verbatim } from './decoded.js';
import type { ParsedFile } from './file.js';
import { isPartOfLibrary } from './library.js';
import type { Scope } from './scope.js';

/** What a function holds if it makes tests, or has the shell stop at a failure. */
const NOT_FOR_CHAINS = /\btest_expect(?!_code)|\b(?:test_done|skip_all|test_set_prereq)\b|\bset -[a-z]*e/;

export function prerequisiteBodies({ tree: { text }, callsByName }: ParsedFile): Decoded[] {
  return (callsByName.get('test_lazy_prereq') ?? []).flatMap(({ words }) =>
    words.length === 3 && words[2] ? decodeWord(text, words[2]) : [],
  );
}

/** The insides of a file's helper functions that may be flawed. It asks nothing of other files, so a sourced one is judged the same for every script. */
export function helperBodies(file: ParsedFile): Decoded[] {
  const { tree, reach, definitions } = file;
  const { text } = tree;
  const candidates = tree.outermostFunctions.filter(
    (each) => each.start < reach && !NOT_FOR_CHAINS.test(textOf(text, each)),
  );
  if (candidates.length === 0) return [];
  const suspects = new Set<FunctionDefinition>();
  for (const list of tree.lists) {
    const holder = holding(candidates, list.start);
    if (holder && !isPlainChain(list)) suspects.add(holder);
  }
  if (suspects.size === 0) return [];
  const setUp = calledOnlyOutside(tree, candidates);
  return [...suspects].flatMap(({ name, body }) => {
    const called = textOf(text, name);
    // What only the script's top level calls has no test to fail.
    if (setUp.has(called) && !definitions.some((definition) => definition.body.text.includes(called))) return [];
    if ((body.kind !== 'group' && body.kind !== 'subshell') || !body.lists[0]) return [];
    const close = text.lastIndexOf(body.kind === 'group' ? '}' : ')', (body.redirects[0]?.start ?? body.end) - 1);
    return verbatim(text, { start: body.lists[0].start, end: close });
  });
}

/** Returns the calls in a file's functions. A test library's are left out, since the suite's authors do not maintain it. */
export function helperCalls(scope: Scope, file: ParsedFile): Call[] {
  const { tree, reach } = file;
  if (tree.functions.length === 0 || isPartOfLibrary(scope, file)) return [];
  return tree.calls.filter(({ start, list }) => list !== tree.root && start < reach && holdingFunction(tree, start));
}

/** The outermost function whose definition holds the offset. */
export function holdingFunction(tree: Tree, at: number): FunctionDefinition | undefined {
  return holding(tree.outermostFunctions, at);
}

/** A function that holds nothing else breaks no rule, and need not be parsed again. */
function isPlainChain({ role, pipelines }: List): boolean {
  return (
    role !== 'loop' &&
    pipelines.every(({ operator }, index) => operator === '&&' || (index === pipelines.length - 1 && operator !== '&'))
  );
}

/** Holds each of `functions` that the file calls, but never from one of them. */
function calledOnlyOutside({ text, calls }: Tree, functions: readonly FunctionDefinition[]): Set<string> {
  const inside = new Set<string>();
  const outside = new Set<string>();
  const lengths = new Set(functions.map(({ name }) => name.end - name.start));
  for (const { start, words } of calls) {
    const name = words[0];
    if (name && lengths.has(name.end - name.start))
      (holding(functions, start) ? inside : outside).add(textOf(text, name));
  }
  for (const name of inside) outside.delete(name);
  return outside;
}
