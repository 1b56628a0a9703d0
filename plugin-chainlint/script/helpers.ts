/** Finds the code outside test bodies that runs as part of a test: helper functions and lazy prerequisites. */
import { textOf } from '../syntax/queries.js';
import { spanContaining } from '../syntax/search.js';
import type { Call, FunctionDefinition, List, Tree } from '../syntax/tree.js';
import { decodeWord } from './decode.js';
import { type Decoded, verbatim } from './decoded.js';
import type { ParsedFile } from './file.js';
import { isPartOfLibrary } from './library.js';
import type { Scope } from './scope.js';
import { someReference } from './symbols/calls.js';

/**
 * Matches code that defines or skips tests, or runs `set -e`. The text is searched because such code is often in
 * `eval`.
 */
const CONTROLS_TESTS = /\btest_expect(?!_code)|\b(?:test_done|skip_all|test_set_prereq)\b|\bset -[a-z]*e/g;

/** Returns the body of each `test_lazy_prereq` in a file. */
export function prerequisiteBodies({ tree: { text }, callsByName }: ParsedFile): Decoded[] {
  return (callsByName.get('test_lazy_prereq') ?? []).flatMap(({ words }) =>
    words.length === 3 && words[2] ? decodeWord(text, words[2]) : [],
  );
}

/**
 * Returns the bodies of the helper functions that may have a missing `&&`. It only looks at this file, so that a
 * sourced file gives the same result for every script.
 */
export function helperBodies(file: ParsedFile): Decoded[] {
  const { tree, reach } = file;
  const { text } = tree;
  const candidates = tree.outermostFunctions.filter((each) => each.start < reach && !controlsTests(tree, each));
  if (candidates.length === 0) return [];
  const suspects = new Set<FunctionDefinition>();
  for (const list of tree.lists) {
    const helper = spanContaining(candidates, list.start);
    if (helper && !isPlainChain(list)) suspects.add(helper);
  }
  return [...suspects].flatMap(({ name, body }) => {
    if (isOnlyForSetup(file, textOf(text, name), candidates)) return [];
    if ((body.kind !== 'group' && body.kind !== 'subshell') || !body.lists[0]) return [];
    const close = text.lastIndexOf(body.kind === 'group' ? '}' : ')', (body.redirects[0]?.start ?? body.end) - 1);
    return verbatim(text, { start: body.lists[0].start, end: close });
  });
}

/** Returns the calls in a file's functions. A test library's are left out, since the suite's authors do not maintain it. */
export function helperCalls(scope: Scope, file: ParsedFile): Call[] {
  return hasHelpers(scope, file) ? file.tree.calls.filter((call) => isInFunction(file, call)) : [];
}

/** Returns whether a call in a file's own tree is one of its `helperCalls`. */
export function isHelperCall(scope: Scope, file: ParsedFile, call: Call): boolean {
  return isInFunction(file, call) && hasHelpers(scope, file);
}

function hasHelpers(scope: Scope, file: ParsedFile): boolean {
  return file.tree.functions.length > 0 && !isPartOfLibrary(scope, file);
}

function isInFunction({ tree, reach }: ParsedFile, { start, list }: Call): boolean {
  return list !== tree.root && start < reach && outermostFunctionAt(tree, start) !== undefined;
}

/** Returns the outermost function whose definition contains an offset. */
export function outermostFunctionAt(tree: Tree, at: number): FunctionDefinition | undefined {
  return spanContaining(tree.outermostFunctions, at);
}

/** Returns whether a list is one `&&` chain. A function that has only such lists need not be checked. */
function isPlainChain({ role, pipelines }: List): boolean {
  return (
    role !== 'loop' &&
    pipelines.every(({ operator }, index) => operator === '&&' || (index === pipelines.length - 1 && operator !== '&'))
  );
}

/** Returns whether a function is called, but never from a test or from one of `helpers`. Its failure then fails no test. */
function isOnlyForSetup(file: ParsedFile, name: string, helpers: readonly FunctionDefinition[]): boolean {
  return (
    !someReference(file, name, ({ code, at }) => code.definition !== undefined || !!spanContaining(helpers, at)) &&
    someReference(file, name, ({ kind }) => kind === 'call')
  );
}

/** Returns whether a function defines or skips tests, or runs `set -e`. Such a function is not written as an `&&` chain. */
function controlsTests({ text, comments }: Tree, definition: FunctionDefinition): boolean {
  const matches = [...textOf(text, definition).matchAll(CONTROLS_TESTS)];
  return matches.some(({ index }) => !spanContaining(comments, definition.start + index));
}
