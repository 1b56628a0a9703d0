/** The code outside a test's body that still runs as a part of it. */
import { nameOf, textOf } from '../syntax/queries.js';
import { lastUpTo } from '../syntax/search.js';
import type { FunctionDefinition, Tree } from '../syntax/tree.js';
import { decodeWord } from './decode.js';
import { type Decoded, verbatim } from './decoded.js';
import type { ParsedFile } from './file.js';

/** What a function holds if it makes tests, or has the shell stop at a failure. */
const NOT_FOR_CHAINS = /\b(?:test_expect_(?:success|failure|unstable)|test_done|skip_all|test_set_prereq)\b|\bset -[a-z]*e/;

export function prerequisiteBodies({ tree: { text, calls } }: ParsedFile): Decoded[] {
  if (!text.includes('test_lazy_prereq')) return [];
  return calls.flatMap((call) => (call.words.length === 3 && call.words[2] && nameOf(text, call) === 'test_lazy_prereq' ? decodeWord(text, call.words[2]) : []));
}

/** The insides of a file's helper functions. It asks nothing of other files, so a sourced one is judged the same for every script. */
export function helperBodies(file: ParsedFile): Decoded[] {
  const { tree, reach, definitions } = file;
  const { text } = tree;
  const candidates = outermostFunctions(tree).filter((each) => each.start < reach && !NOT_FOR_CHAINS.test(textOf(text, each)));
  if (candidates.length === 0) return [];
  const setUp = calledOnlyOutside(tree, candidates);
  return candidates.flatMap(({ name, body }) => {
    const called = textOf(text, name);
    // What only the script's top level calls has no test to fail.
    if (setUp.has(called) && !definitions.some((definition) => definition.body.text.includes(called))) return [];
    if ((body.kind !== 'group' && body.kind !== 'subshell') || !body.lists[0]) return [];
    const close = text.lastIndexOf(body.kind === 'group' ? '}' : ')', (body.redirects[0]?.start ?? body.end) - 1);
    return verbatim(text, { start: body.lists[0].start, end: close });
  });
}

function outermostFunctions({ functions }: Tree): FunctionDefinition[] {
  const outermost: FunctionDefinition[] = [];
  // Backwards, an outer function comes before those that it holds.
  for (const each of functions.toReversed()) if (each.start < (outermost.at(-1)?.start ?? Infinity)) outermost.push(each);
  return outermost.reverse();
}

/** The names that the file calls, but never from one of `functions`. */
function calledOnlyOutside({ text, calls }: Tree, functions: readonly FunctionDefinition[]): Set<string> {
  const inside = new Set<string>();
  const outside = new Set<string>();
  for (const call of calls) {
    const holder = functions[lastUpTo(functions, call.start, ({ start }) => start)];
    (holder && call.start < holder.end ? inside : outside).add(nameOf(text, call));
  }
  for (const name of inside) outside.delete(name);
  return outside;
}
