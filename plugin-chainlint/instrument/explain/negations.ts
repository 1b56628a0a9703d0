/** Detects a `!` that turns "command not found" into success, by rewriting it as `! { COMMAND || negated; }`. */
import type { Marks } from '../../../runner/language/probes.js';
import type { Scope } from '../../script/scope.js';
import type { CommandInfo } from '../../analysis/commands/info.js';
import { infoOf } from '../../analysis/status/calls.js';
import { decidingCalls } from '../../analysis/status/chains.js';
import { expectedStatus } from '../../analysis/status/failure-effect.js';
import { parametersIn } from '../../syntax/parameters.js';
import { lastCommand, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Pipeline, Tree } from '../../syntax/tree.js';
import type { Rewriter } from '../rewriter.js';
import { pipelineToWrap } from './tail-calls.js';
import { assignedBy, isRepeatable } from './variables.js';

export function markNegations(
  tree: Tree,
  links: readonly Pipeline[],
  scope: Scope,
  marks: Marks,
  rewriter: Rewriter,
): void {
  const { text } = tree;
  links.forEach((pipeline, index) => {
    if (!pipeline.negated) return;
    const command = lastCommand(pipeline);
    if (expectedStatus({ tree, scope }, command) !== 'failure') return;
    for (const call of decidingCalls(command)) {
      const words = alwaysExists(infoOf(text, call)) ? undefined : leadingWords(text, call);
      if (!words || text[call.end - 1] === '\\') continue;
      const check = marks.negated(index, words);
      const wrapped = pipelineToWrap(pipelineOf(call), marks.hasTailCalls);
      if (wrapped) {
        rewriter.insertWords(wrapped.commands[0].start, '{');
        rewriter.insert(wrapped.end, ` || ${check}; }`);
      } else if (marks.hasTailCalls && !parametersIn(text, pipelineOf(call)).some(({ name }) => name === '?')) {
        // Nothing may follow this command, so its name is looked up before it runs.
        rewriter.insertWords(pipelineOf(call).start, `{ (exit 127) || ${check} || :;`);
        rewriter.insert(call.end, '; }');
      }
    }
  });
}

/** Returns whether a command needs no check: it is a builtin, or a program as common as `grep`. */
function alwaysExists({ origin, helper }: CommandInfo): boolean {
  return origin === 'shell' || helper !== undefined;
}

/**
 * Returns the words up to the first that cannot be empty, or undefined if expanding them again could have an
 * effect.
 */
function leadingWords(text: string, { words, assignments }: Call): string | undefined {
  const plain = words.findIndex(({ parts }) => parts.length === 0 || parts.some(({ kind }) => kind !== 'parameter'));
  const leading = plain < 0 ? words : words.slice(0, plain + 1);
  const written = leading.map((word) => textOf(text, word)).join(' ');
  const hasOwnPath = assignments.some((word) => assignedBy(text, word) === 'PATH');
  return !hasOwnPath && !written.includes('\n') && leading.every((word) => isRepeatable(text, word))
    ? written
    : undefined;
}
