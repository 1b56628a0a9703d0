import { chainFrom, holderOf, isCallOf, isJoined } from '../../analysis/status/chains.js';
import { demandAt, isOutputTaken } from '../../analysis/status/demands.js';
import { alwaysFails } from '../../analysis/status/failure.js';
import { JUMPS, mayFail, PREDICATES } from '../../analysis/status/fallible.js';
import { isAwaited } from '../../analysis/status/jobs.js';
import { isPolling } from '../../analysis/status/polling.js';
import { readsPreviousStatus } from '../../analysis/status/status.js';
import { lastCommand, nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { List, Pipeline } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const MESSAGES = {
  '||': {
    text: "'||' hides earlier failures",
    advice:
      "'||' also catches a failure of any command before it in this block; put its two sides in braces: { a || b; }",
  },
  '&': {
    text: "'&' hides earlier failures",
    advice:
      "'&' sends all of this block before it to the background, where its failure is lost; put the one command in braces: { a & }",
  },
  success: {
    text: 'a failure ends the test as passed',
    advice: 'the rest of the loop and of the test is left out, and the status is 0; give 1 instead',
  },
} satisfies Record<string, Message>;

export const swallowedChain: Rule = {
  name: 'swallowed-chain',
  level: 'warn',
  summary: "Inside a block, '||' or '&' swallows the failure of an earlier link; or a loop's guard returns 0.",
  skipsPlain: true,
  checkBody(code) {
    const { lists } = code.tree;
    if (lists.length === 1) return;
    for (const list of lists) {
      if (!list.parent) continue;
      let before = '';
      let index = 0;
      for (const { operator } of list.pipelines) {
        if (operator === '||' || operator === '&') check(code, list, index, before === '&&');
        before = operator;
        index++;
      }
    }
  },
};

/** `chained` says that an `&&` comes before the pipeline at `index`. */
function check(code: Code, list: List, index: number, chained: boolean): void {
  const { text } = code.tree;
  const [pipeline, next] = [list.pipelines[index], list.pipelines[index + 1]];
  // A lone `a && b &` is one job, which is sent to the background on purpose.
  if (!pipeline || !next) return;
  const { operator, operatorAt: start } = pipeline;
  if (operator === '||' && /^(?:return|exit)\s+0$/.test(textOf(text, next)) && list.role === 'loop') {
    if (isAsserted(code, list) && passesEarly(code, list, index))
      code.report({ start: next.start, end: next.end, message: MESSAGES.success });
  } else if (chained && (operator === '||' ? rescues(code, list, index, next) : !isJob(code, list, index))) {
    if (isAsserted(code, list) && losesCheck(code, list, index))
      code.report({ start, end: start + operator.length, message: MESSAGES[operator === '&' ? '&' : '||'] });
  }
}

function isAsserted(code: Code, list: List): boolean {
  const holder = holderOf(list);
  return list.role !== 'condition' && list.role !== 'substitution' && !!holder && demandAt(code, holder) === 'success';
}

function isPredicate(text: string, pipeline: Pipeline): boolean {
  const command = lastCommand(pipeline);
  return (
    command.kind === '[[' ||
    command.kind === '((' ||
    /^(?:type|which|command -v|hash|kill -0) /.test(textOf(text, command)) ||
    PREDICATES.includes(nameOf(text, command))
  );
}

/** A loop that waits or searches may well be done when something fails. */
function passesEarly({ tree: { text } }: Code, body: List, index: number): boolean {
  const holder = holderOf(body);
  if (!holder || isPolling(text, body)) return false;
  const { list, pipeline, command } = holder;
  const endless =
    command.kind === 'while' && /^while\s+(?:true|:)[\s;]/.test(text.slice(command.start, command.start + 16));
  const last = list.pipelines.at(-1);
  const failsAfter =
    last !== pipeline && last !== undefined && /^(?:false|(?:return|exit) [1-9])/.test(textOf(text, last));
  const guarded = body.pipelines[index];
  return !endless && !failsAfter && !!guarded && !(isPredicate(text, guarded) && index + 2 < body.pipelines.length);
}

/** Whether the right side of an `||` lets the test go on, and leaves no trace of the failure. */
function rescues({ tree, scope }: Code, list: List, index: number, next: Pipeline): boolean {
  const { text } = tree;
  if (alwaysFails(tree, next, scope) || isCallOf(text, next, ['break', 'continue'])) return false;
  if (readsPreviousStatus(text, next)) return false;
  const command = lastCommand(next);
  const records = someCommand({ ...list, pipelines: [next] }, (each) => {
    const name = nameOf(text, each);
    if (each.kind !== 'call' || name === 'true' || name === ':')
      return each.kind === 'call' && each.redirects.length > 0;
    const prints = name === 'echo' || name === 'printf';
    return (
      name === '' ||
      name === 'touch' ||
      name.includes('\0') ||
      /prereq/.test(name) ||
      (prints && isOutputTaken(text, { list, pipeline: next, command })) ||
      (prints && each.redirects.length > 0 && each !== command)
    );
  });
  // In `a && exit 1 || b`, it is a success of `a` that fails the test.
  return !records && !isCallOf(text, list.pipelines[index], [...JUMPS, 'false']) && !isChoice(text, list, index, next);
}

/** `a && echo yes || echo no` is an if-then-else. */
function isChoice(text: string, { pipelines }: List, index: number, next: Pipeline): boolean {
  const name = nameOf(text, lastCommand(next));
  const then = pipelines[index];
  return ['echo', 'printf', 'say'].includes(name) && isCallOf(text, then, [name]) && !isJoined(pipelines[index - 2]);
}

/** Whether the test goes on to look after the job. */
function isJob({ tree: { text } }: Code, list: List, index: number): boolean {
  return (
    isAwaited(text, list.pipelines, index) ||
    chainFrom(list, index + 1).some((each) => textOf(text, each).includes('$!'))
  );
}

const INCIDENTAL = ['sleep', 'kill', 'wait'];

/** Whether an earlier link is a command that has to succeed, and not the condition of the next. */
function losesCheck({ tree, scope }: Code, list: List, index: number): boolean {
  let first = index;
  while (list.pipelines[first - 1]?.operator === '&&') first--;
  const earlier = list.pipelines.slice(first, index);
  const { text } = tree;
  const [last, next] = list.pipelines.slice(index, index + 2);
  if (!last || isPolling(text, list)) return false;
  // Questions that lead to no action are checks themselves.
  const onlyAsks = isPredicate(text, last) && last.operator === '||' && isCallOf(text, next, ['true', ':']);
  // A value may be looked up just for a command that is expected to fail.
  const excused = /2> *\/dev\/null$/.test(textOf(text, last)) ? ['', ...INCIDENTAL] : INCIDENTAL;
  return earlier.some(
    (link) => (onlyAsks || !isPredicate(text, link)) && !isCallOf(text, link, excused) && mayFail(tree, [link], scope),
  );
}
