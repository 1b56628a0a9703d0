import { hasHelper } from '../../script/library.js';
import { grepFix } from '../fix/grep.js';
import { fateOf, holderOf, indexIn, isCallOf } from '../../analysis/status/chains.js';
import { JUMPS } from '../../analysis/status/fallible.js';
import { readsPreviousStatus } from '../../analysis/status/status.js';
import { pipelineAt, textOf } from '../../syntax/queries.js';
import type { Call, List, Pipeline, Redirect } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const bare = (cure: string): Message => ({
  text: "bare 'grep'",
  advice: `when it fails, it shows neither what it looked for nor what the file held; ${cure}`,
});
const MESSAGES = {
  plain: bare("write 'test_grep'"),
  negated: bare("write 'test_grep !'"),
  noHelper: bare("print the file on failure, as in '|| { cat FILE; false; }'"),
};

export const bareGrep: Rule = {
  name: 'bare-grep',
  level: 'off',
  summary: "'grep' is used as an assertion, and says nothing when it fails.",
  commands: ['grep'],
  checkCall(code, call) {
    const { tree, file } = code;
    const name = call.words[0];
    const pipeline = pipelineAt(call.list, call.start);
    if (!name || tree === file.tree || pipeline?.commands[0] !== call || !isAssertion(code, call.list, pipeline))
      return;
    const input = inputOf(tree.text, call);
    if (!input) return;
    const available = hasHelper(code.scope, 'test_grep');
    const message = !available ? MESSAGES.noHelper : pipeline.negated ? MESSAGES.negated : MESSAGES.plain;
    code.report({
      start: pipeline.start,
      end: name.end,
      message,
      fix: available ? grepFix.bind(undefined, code, pipeline, call, input) : undefined,
    });
  },
};

/** Whether the test depends on the pipeline's status, at every level, and nothing on its output. */
function isAssertion(code: Code, list: List, pipeline: Pipeline): boolean {
  const { tree, scope } = code;
  const [command, piped] = pipeline.commands;
  if (piped || command.kind === 'function' || list.role === 'condition' || list.role === 'substitution') return false;
  if (command.redirects.some((redirect) => /^[1&]?>(?!\s*\/dev\/null$)/.test(textOf(tree.text, redirect))))
    return false;
  const index = indexIn(list, pipeline);
  const next = list.pipelines[index + 1];
  if (fateOf(tree, list, index, scope) === 'swallowed') return false;
  // Any other right side of `||` explains the failure itself.
  if (pipeline.operator === '||' && !isCallOf(tree.text, next, ['return', 'exit'])) return false;
  if (
    pipeline.operator === '&&'
      ? isCallOf(tree.text, next, JUMPS)
      : next && pipeline.operator !== '||' && readsPreviousStatus(tree.text, next)
  )
    return false;
  const holder = holderOf(list);
  return !holder || (!holder.pipeline.negated && isAssertion(code, holder.list, holder.pipeline));
}

const TAKES_VALUE = /^-[a-zA-Z]*?[efmABCdD]$|^--(?:regexp|file|max-count|(?:after-|before-)?context)$/;
const GIVES_PATTERN = /^-[a-zA-Z]*?[ef]|^--(?:regexp|file)(?:=|$)/;
const NOT_ONE_FILE = /^-[a-df-zA-Z]*[rR]|^--(?:dereference-)?recursive$/;

/** Where grep reads: the file that its last argument names, some other argument, or a redirection. Undefined if no file in sight. */
function inputOf(text: string, { words, redirects }: Call): 'last' | 'other' | Redirect | undefined {
  const args = words.slice(1).map((word) => textOf(text, word));
  const operands: number[] = [];
  let patterns = 1;
  let options = true;
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? '';
    if (!options || !/^-./.test(arg)) operands.push(index);
    else if (arg === '--') options = false;
    else if (NOT_ONE_FILE.test(arg)) return undefined;
    else {
      if (GIVES_PATTERN.test(arg)) patterns = 0;
      if (TAKES_VALUE.test(arg) && !/^-[a-zA-Z]*[ef]./.test(arg)) index++;
    }
  }
  if (operands.length <= patterns)
    return redirects.find((redirect) => /^<(?![<&>]|\s*<\()/.test(textOf(text, redirect)));
  return operands.at(-1) === args.length - 1 && !/^(?:-$|<\(|\/dev\/)/.test(args.at(-1) ?? '') ? 'last' : 'other';
}
