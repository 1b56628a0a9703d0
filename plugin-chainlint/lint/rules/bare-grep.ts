import { parseInvocation } from '../../analysis/commands/invocation.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import { hasOption } from '../../analysis/commands/options.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { inputFileRedirect } from '../../analysis/files/redirects.js';
import { fateOf, holderOf, indexIn, isCallOf } from '../../analysis/status/chains.js';
import { JUMPS } from '../../analysis/status/fallible.js';
import { readsPreviousStatus } from '../../analysis/status/status.js';
import { hasHelper } from '../../script/library.js';
import { pipelineOf, textOf } from '../../syntax/queries.js';
import type { List, Pipeline } from '../../syntax/tree.js';
import { grepFix } from '../fix/grep.js';
import type { Code, Message, Rule } from './rule.js';

function messageFor(name: string, replacement: string | undefined): Message {
  const suggestion = replacement
    ? `write '${replacement}'`
    : "print the file on failure, as in '|| { cat FILE; false; }'";
  return {
    text: `bare '${name}'`,
    advice: `when it fails, it shows neither the pattern nor the file's content; ${suggestion}`,
  };
}

export const bareGrep: Rule = {
  name: 'bare-grep',
  level: 'off',
  summary: "'grep' is used as an assertion, and prints nothing when it fails.",
  commands: commandsWhere(({ operands, origin }) => operands === 'search' && origin !== 'library'),
  checkCall(code, call) {
    const { tree, file, scope } = code;
    const { text } = tree;
    const name = call.words[0];
    const pipeline = pipelineOf(call);
    if (!name || tree === file.tree || pipeline.commands[0] !== call || !isAssertion(code, call.list, pipeline)) return;
    const search = parseInvocation(text, call.words);
    if (hasOption(search, 'recursive', 'informs')) return;
    const input = inputFileRedirect(text, call.redirects)?.target;
    const readsFile = inputsOf(search).files.length > 0 || (input && !text.startsWith('<(', input.start));
    if (!readsFile) return;
    const helper = search.info.helper && hasHelper(scope, search.info.helper) ? search.info.helper : undefined;
    code.report({
      start: pipeline.start,
      end: name.end,
      message: messageFor(search.name, helper && pipeline.negated ? `${helper} !` : helper),
      fix: helper ? () => grepFix(code, call, search, helper) : undefined,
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
