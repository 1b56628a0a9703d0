/** The code outside a test's body that still runs as a part of it. */
import { nameOf, textOf } from '../syntax/queries.js';
import type { FunctionDefinition } from '../syntax/tree.js';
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
  const { text, functions } = file.tree;
  const bodies: Decoded[] = [];
  let reached = Infinity;
  // Backwards, an outer function comes before those that it holds.
  for (const each of functions.toReversed()) {
    if (each.start >= reached) continue;
    reached = each.start;
    const { body } = each;
    const list = body.kind === 'group' || body.kind === 'subshell' ? body.lists[0] : undefined;
    if (!list || body.kind === 'function' || each.start >= file.reach || !isHelper(file, each)) continue;
    const close = text.lastIndexOf(body.kind === 'group' ? '}' : ')', (body.redirects[0]?.start ?? body.end) - 1);
    bodies.push(verbatim(text, { start: list.start, end: close }));
  }
  return bodies;
}

/** A function that makes tests, or that only the script's top level calls, has no test to fail. */
function isHelper({ tree, definitions }: ParsedFile, each: FunctionDefinition): boolean {
  const { text, calls, functions } = tree;
  if (NOT_FOR_CHAINS.test(textOf(text, each))) return false;
  const name = textOf(text, each.name);
  if (definitions.some(({ body }) => body.text.includes(name))) return true;
  const callers = calls.filter((call) => text.startsWith(name, call.words[0]?.start) && nameOf(text, call) === name);
  return callers.length === 0 || callers.some(({ start }) => functions.some((outer) => outer.start <= start && start < outer.end && !NOT_FOR_CHAINS.test(textOf(text, outer))));
}
