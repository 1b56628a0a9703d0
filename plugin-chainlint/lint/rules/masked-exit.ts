import { exitStatusFix } from '../fix/exit-status.js';
import { LossFinder } from '../../analysis/status/lost-status.js';
import { pipesKeepStatus } from '../../analysis/shell-options.js';
import type { Tree } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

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
    if (settings.programs.length === 0 || !mayLose(tree)) return;
    let { losses } = new LossFinder(tree, settings.programs, false);
    if (losses.length === 0) return;
    if (pipesKeepStatus(code)) ({ losses } = new LossFinder(tree, settings.programs, true));
    const losing = new Set(losses.map(({ drop }) => drop.substitution));
    for (const { call, drop } of losses) {
      const message = drop.substitution ? MESSAGES.substitution : MESSAGES.pipe;
      code.report({ start: call.start, end: call.end, message, fix: () => exitStatusFix(code, drop, losing) });
    }
  },
};

/** Most bodies have neither a pipe nor a substitution. */
function mayLose({ text, lists, heredocs }: Tree): boolean {
  for (const { role, pipelines } of lists) {
    if (role === 'substitution') return true;
    for (const { pipes } of pipelines) if (pipes.length > 0) return true;
  }
  return heredocs.some(({ quoted }) => !quoted) && (text.includes('$(') || text.includes('`'));
}
