import { danglingFix } from '../fix/dangling.js';
import { textOf } from '../../syntax/queries.js';
import type { Code, Message, Rule } from './rule.js';
import { isOpen } from './unclosed-heredoc.js';

const dangling = (operator: string): Message => ({
  text: `dangling '${operator}'`,
  advice: `the shell cannot parse this, and a check may have been lost; remove the '${operator}' or add the command that should follow`,
});

export const danglingOperator: Rule = {
  name: 'dangling-operator',
  level: 'error',
  summary: "'&&', '||' or '|' has no command after it.",
  skipsPlain: true,
  checkBody: (code) => check(code, Infinity),
  checkFile(code) {
    if (code.file.standard) check(code, Math.min(code.file.reach, code.tree.errors[0]?.start ?? Infinity));
  },
};

function check(code: Code, reach: number): void {
  const { text, dangling: operators, heredocs } = code.tree;
  if (operators.length === 0) return;
  // An unclosed here-doc swallows the command that follows its line.
  const limit = Math.min(reach, heredocs.find(isOpen)?.start ?? Infinity);
  for (const { start, end } of operators) {
    if (start < limit)
      code.report({
        start,
        end,
        message: dangling(textOf(text, { start, end })),
        fix: () => danglingFix(code, { start, end }),
      });
  }
}
