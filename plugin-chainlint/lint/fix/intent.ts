/** Tells a slip from a failure that the author means to let pass, which a fix would turn into a failing test. */
import { HOLE } from '../../script/decoded.js';
import { chainUpTo, holderOf, isCallOf, lastChain } from '../../analysis/status/chains.js';
import { alwaysFails } from '../../analysis/status/failure.js';
import { JUMPS, jumpsOnSuccess, mayFail, PREDICATES } from '../../analysis/status/fallible.js';
import { handlesFailure } from '../../analysis/status/loops.js';
import { isPolling, retries } from '../../analysis/status/polling.js';
import { readsPreviousStatus } from '../../analysis/status/status.js';
import { lastCommand, nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { Command, List, Pipeline, Tree } from '../../syntax/tree.js';
import { calledFunction, continues, isCaptured, isQuestion, mayRightlyFail, onlyAssigns } from './answers.js';
import { changesShell } from './pipes.js';
import type { Site } from './reported.js';

/** Such a command may expand to nothing, or bring an operator of its own. */
export function isOnlyExpansion(text: string, pipeline: Pipeline): boolean {
  return text[pipeline.start] === HOLE && /^[\0\s]+$/.test(textOf(text, pipeline));
}

/** Whether the `;` or newline after the pipeline at `index` stands for an `&&`. */
export function isSlippedBreak(site: Site, list: List, index: number): boolean {
  const { tree, scope } = site;
  const { text } = tree;
  const [before, after] = [list.pipelines[index], list.pipelines[index + 1]];
  if (!before || !after) return false;
  const chain = chainUpTo(list, index);
  const endsList = after === list.pipelines.at(-1);
  // After `a && break`, what follows is meant to run when `a` fails.
  if (jumpsOnSuccess(text, chain) || looksAtStatus(site, after)) return false;
  if (mayRightlyFail(tree, chain, scope, isCaptured(text, list))) return false;
  // `{ a; true; }` says that `a` may fail.
  if (list.role !== 'root' && before.operator === ';' && endsList && isCallOf(text, after, ['true', ':'])) return false;
  if (isPolling(text, list) && mayFail(tree, chain, scope) && !handlesFailure(text, list)) return false;
  return !isOnlyExpansion(text, before) && !(endsList && isOnlyExpansion(text, after));
}

/** Itself, or as the first thing that the function it calls does. */
function looksAtStatus({ tree, scope }: Site, pipeline: Pipeline): boolean {
  if (readsPreviousStatus(tree.text, pipeline)) return true;
  const found = calledFunction(tree, pipeline.commands[0], scope);
  return (
    found !== undefined && readsPreviousStatus(found.tree.text, { ...pipeline, commands: [found.definition.body] })
  );
}

const ERREXIT = /\bset\s+(?:[-+]\w+\s+)*(?:-[a-z]*e|-o\s+errexit)|\btrap\b.*\bERR\b/;
const errexitByTree = new WeakMap<Tree, boolean>();

/** An `&&` or `||` after a command switches `set -e` off inside it, so a failure that counts now would be lost. */
export function restsOnErrexit({ tree, scope }: Site, pipeline: Pipeline): boolean {
  const inBody = errexitByTree.get(tree) ?? ERREXIT.test(tree.text);
  errexitByTree.set(tree, inBody);
  const command = lastCommand(pipeline);
  const name = nameOf(tree.text, command);
  if (command.kind === 'function') return false;
  if (command.kind !== 'call' || ['.', 'source', 'eval'].includes(name)) return inBody;
  const found = name.startsWith('test_') ? undefined : calledFunction(tree, command, scope);
  return found !== undefined && (inBody || ERREXIT.test(textOf(found.tree.text, found.definition)));
}

/** Whether every round of a loop is meant to succeed. */
export function isSlippedLoop({ tree, scope }: Site, body: List): boolean {
  const { text } = tree;
  const chain = lastChain(body);
  const last = chain.at(-1);
  if (!last || last.operator === '&' || last.operator === '&&' || isOnlyExpansion(text, last)) return false;
  if (retries(text, body) || (isPolling(text, body) && mayFail(tree, chain, scope))) return false;
  return !isFilter(text, body, chain) && !mayRightlyFail(tree, chain, scope, isCaptured(text, body));
}

/** `test -f "$x" && echo "$x"` picks some of the rounds. In a counting loop, an assignment is only the step. */
function isFilter(text: string, body: List, [first, second, third]: readonly Pipeline[]): boolean {
  const picks = holderOf(body)?.command.kind === 'for' ? ['echo', 'printf', ''] : ['echo', 'printf'];
  return (
    !third &&
    first?.operator === '&&' &&
    isCallOf(text, first, [...PREDICATES, 'grep']) &&
    isCallOf(text, second, picks)
  );
}

/** Commands that end at once, and that nobody sends to the background on purpose. */
const QUICK = ['true', 'false', ':', 'test', '[', 'mkdir', 'mkfifo', 'rm', 'cp', 'touch'];
/** Commands whose failure nobody provides for. */
const SURE = ['echo', 'printf', 'true', ':', 'export', 'test_set_prereq'];

/** Whether the `||` or `&` in the pipelines `from` to `to` is meant for those alone, and not for the links before them. */
export function isSlippedBypass({ tree, scope }: Site, list: List, from: number, to: number): boolean {
  const { text } = tree;
  const { pipelines } = list;
  const [earlier, first, second, last] = [pipelines[from - 1], pipelines[from], pipelines[from + 1], pipelines[to]];
  if (!earlier || !first || !last || isOnlyExpansion(text, last)) return false;
  const standsApart = !continues(text, earlier, first);
  if (last.operator === '&') {
    // The earlier links leave the job, and what they do to their shell would then be done to the test's.
    const reaches = (command: Command): boolean =>
      JUMPS.includes(nameOf(text, command)) ||
      (!nameOf(text, command).startsWith('test_') && changesShell(tree, command, scope));
    if (someCommand({ ...list, pipelines: chainUpTo(list, from - 1) }, reaches)) return false;
    // `sleep 1 && kill $pid &` is one job, and the test may wait for ever if a part of it runs in the foreground.
    if (standsApart) return !isCallOf(text, earlier, ['sleep', 'read', 'wait']);
    for (let at = from; pipelines[at - 1]?.operator === '&&' && continues(text, pipelines[at - 1], pipelines[at]); at--)
      if (!isCallOf(text, pipelines[at - 1], QUICK)) return false;
    if (from === to) return true;
  }
  if (!second) return false;
  // In `a && b || c`, a `b` that cannot fail, or must, shows that the `||` is there for `a`.
  if (onlyAssigns(first) || isCallOf(text, first, JUMPS) || (alwaysFails(tree, first, scope) && !standsApart))
    return false;
  const forgives = isCallOf(text, second, ['true', ':']);
  if (!forgives && (isQuestion(text, earlier) || isCallOf(text, first, SURE))) return false;
  if (standsApart && continues(text, first, second)) return true;
  const name = nameOf(text, first.commands[0]);
  return !isQuestion(text, earlier) && !onlyAssigns(second) && (forgives || !isCallOf(text, second, [name]));
}
