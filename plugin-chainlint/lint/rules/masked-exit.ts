import { innerInvocation } from '../../analysis/commands/invocation.js';
import { infoOf } from '../../analysis/status/calls.js';
import { failureOf, firstObstacle } from '../../analysis/status/failure-effect.js';
import { statusSubstitution } from '../../analysis/status/substitutions.js';
import { parseHeredocParts } from '../../syntax/parse.js';
import { pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Heredoc, Word } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import { lostStatusFix } from '../fix/lost-status.js';
import type { Code, Message, Rule } from './rule.js';

const MESSAGES = {
  pipe: {
    text: 'exit status lost in a pipe',
    advice:
      "a pipeline has the status of its last command, so a crash here goes unnoticed; write the output to a file, then '&&' and read that",
  },
  substitution: {
    text: 'exit status lost in a substitution',
    advice:
      "only a plain assignment keeps the status of '$(...)', so a crash here goes unnoticed; assign the output first, or write it to a file",
  },
} satisfies Record<string, Message>;

export const maskedExit: Rule = {
  name: 'masked-exit',
  level: 'off',
  summary: 'The exit status of a program under test is lost on the left of a pipe or in a substitution.',
  checkBody(code) {
    const { tree, settings } = code;
    if (settings.programs.length === 0) return;
    const calls = tree.calls.filter(isInPipeOrSubstitution);
    for (const heredoc of tree.heredocs) for (const call of callsIn(tree.text, heredoc)) calls.push(call);
    if (calls.length === 0) return;
    const losses = calls.flatMap((call) => {
      if (!runsProgram(code, call)) return [];
      // Other rules report a missing `&&` or loop guard. Any other obstacle means that the status is looked at.
      const obstacle = firstObstacle(failureOf(code, call), ['missing-and', 'loop', 'negation', 'uncertain']);
      return obstacle?.kind === 'pipe' || obstacle?.kind === 'substitution' ? [{ call, obstacle }] : [];
    });
    if (losses.length === 0) return;
    const losing = new Set(
      losses.flatMap(({ obstacle }) => (obstacle.kind === 'substitution' ? [obstacle.pipeline.list] : [])),
    );
    for (const { call, obstacle } of losses) {
      const message = obstacle.kind === 'pipe' ? MESSAGES.pipe : MESSAGES.substitution;
      code.report({ start: call.start, end: call.end, message, fix: () => lostStatusFix(code, obstacle, losing) });
    }
  },
};

/** A quick check that rules out most calls: those with no pipe and no substitution around them. */
function isInPipeOrSubstitution(call: Call): boolean {
  if (isPlainAssignment(call)) return false;
  let pipeline = pipelineOf(call);
  for (let owner; pipeline.pipes.length === 0; pipeline = pipelineOf(owner)) {
    owner = pipeline.list.owner;
    if (!owner || owner.kind === 'substitution') return owner !== undefined;
  }
  return true;
}

/** Returns whether a call is all of the substitution in a plain `v=$(…)`, which is common and keeps its status. */
function isPlainAssignment(call: Call): boolean {
  const { owner, pipelines } = call.list;
  const outer = owner?.kind === 'substitution' ? owner.command : undefined;
  if (outer?.kind !== 'call' || pipelines.length > 1 || pipelineOf(call).pipes.length > 0) return false;
  return statusSubstitution(outer) === owner && !isInPipeOrSubstitution(outer);
}

/** Returns the calls in the substitutions of a here-doc, which are not in the tree. */
function callsIn(text: string, heredoc: Heredoc): Call[] {
  const content = heredoc.quoted ? '' : textOf(text, heredoc.content);
  if (!content.includes('$(') && !content.includes('`')) return [];
  const calls: Call[] = [];
  for (const part of parseHeredocParts(text, heredoc.content))
    walk(part, {
      command: (command) => command.kind === 'call' && calls.push(command),
      redirect: (redirect) => redirect.heredoc && calls.push(...callsIn(text, redirect.heredoc)),
    });
  return calls;
}

/** Returns whether a call runs a program under test, directly or through a wrapper whose status depends on it. */
function runsProgram({ tree: { text }, settings }: Code, call: Call): boolean {
  const isProgram = (word: Word | undefined): boolean => {
    const name = word ? textOf(text, word).replace(/["'{}]/g, '') : '';
    return settings.programs.some((program) => name === program || name.endsWith(`/${program}`));
  };
  if (isProgram(call.words[0])) return true;
  const isWrapper = infoOf(text, call).runs?.kind === 'command';
  return isWrapper && isProgram(innerInvocation(text, call, ['same', 'inverted', 'expected']).words[0]);
}
