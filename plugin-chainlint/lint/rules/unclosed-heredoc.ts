import { readable } from '../../../runner/text/bytes.js';
import { textOf } from '../../syntax/queries.js';
import type { Heredoc } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const unclosed = (suggestion: string): Message => ({
  text: 'unclosed heredoc',
  advice: `the shell takes all that follows as text, so those commands never run; ${suggestion}`,
});
const MESSAGES = {
  absent: (tag: string) => unclosed(`end the text with a line that contains only '${tag}'`),
  indented: (tag: string) => unclosed(`remove the indentation before the closing '${tag}', or use '<<-' and tabs`),
  spaces: (tag: string) => unclosed(`'<<-' strips only tabs, so indent the closing '${tag}' with tabs, not spaces`),
  trailing: (tag: string) => unclosed(`remove the spaces after the closing '${tag}'`),
};

export const unclosedHeredoc: Rule = {
  name: 'unclosed-heredoc',
  level: 'error',
  summary: "A here-doc's end tag is missing, so the commands after it never run.",
  skipsPlain: true,
  checkBody: (code) => check(code, Infinity),
  checkFile(code) {
    // After a syntax error, what looks like a here-doc may be the inside of a string.
    if (code.file.standard) check(code, Math.min(code.file.reach, firstSyntaxError(code)));
  },
};

function firstSyntaxError({ tree }: Code): number {
  return tree.errors.find(({ kind }) => kind !== 'unclosed')?.start ?? Infinity;
}

function check(code: Code, reach: number): void {
  // The first unclosed here-doc contains all later ones.
  const heredoc = code.tree.heredocs.find(isOpen);
  if (!heredoc || heredoc.start >= reach) return;
  code.report({
    start: heredoc.start,
    end: heredoc.end,
    message: MESSAGES[causeOf(code.tree.text, heredoc)](readable(heredoc.tag)),
  });
}

export function isOpen({ closed }: Heredoc): boolean {
  return !closed;
}

function causeOf(text: string, { content, tag, stripsTabs }: Heredoc): keyof typeof MESSAGES {
  const near = textOf(text, content)
    .split('\n')
    .find((line) => line !== tag && line.trim() === tag);
  if (near === undefined) return 'absent';
  if (!near.endsWith(tag)) return 'trailing';
  return stripsTabs ? 'spaces' : 'indented';
}
