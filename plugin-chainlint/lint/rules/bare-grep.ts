import { parseInvocation } from '../../analysis/commands/invocation.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import { hasOption } from '../../analysis/commands/options.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { inputFileRedirect } from '../../analysis/files/redirects.js';
import { isCallWhere, isReturnOrExit } from '../../analysis/status/calls.js';
import { nextOf } from '../../analysis/status/chains.js';
import { failureOf } from '../../analysis/status/failure-effect.js';
import { isOutputUsed, outwardsFrom } from '../../analysis/status/streams.js';
import { hasHelper } from '../../script/library.js';
import { enclosingFunction, pipelineOf } from '../../syntax/queries.js';
import type { Call } from '../../syntax/tree.js';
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
  // A program that searches directories by default, such as rg, may have been given one.
  commands: commandsWhere(
    ({ operands, origin, defaultInput }) =>
      operands === 'search' && origin !== 'library' && defaultInput !== 'directory',
  ),
  checkCall(code, call) {
    const { tree, file, scope } = code;
    const { text } = tree;
    const name = call.words[0];
    const pipeline = pipelineOf(call);
    if (!name || tree === file.tree || !isAssertion(code, call)) return;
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

/** Whether the test depends on the command's status, and nothing uses its output or explains its failure. */
function isAssertion(code: Code, call: Call): boolean {
  const { text } = code.tree;
  const pipeline = pipelineOf(call);
  if (pipeline.commands.length > 1 || isOutputUsed(text, call, enclosingFunction(call))) return false;
  if (failureOf(code, pipeline).expected !== 'success') return false;
  // Any other command after `||` is taken to explain the failure.
  return outwardsFrom(call)
    .map(pipelineOf)
    .every((each) => each.operator !== '||' || isCallWhere(text, nextOf(each), isReturnOrExit));
}
