import { commandInfo } from '../../analysis/commands/table.js';
import { isOutputUsed } from '../../analysis/status/streams.js';
import { textOf } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const MESSAGES = {
  check: {
    text: 'check is only printed',
    advice: "'echo' prints these words and succeeds, so the check never runs; remove the 'echo'",
  },
  heredoc: {
    text: "'echo' ignores its here-doc",
    advice: "it reads no input, so the text is lost and one empty line is written; write 'cat'",
  },
} satisfies Record<string, Message>;

export const strayEcho: Rule = {
  name: 'stray-echo',
  level: 'warn',
  summary: "'echo' comes before a check, or is given a here-doc.",
  commands: ['echo'],
  checkCall({ tree: { text }, report }, call) {
    const { start, end, words, redirects } = call;
    if (words.length === 1) {
      if (redirects.some(({ heredoc }) => heredoc && heredoc.content.end > heredoc.content.start))
        report({ start, end, message: MESSAGES.heredoc });
    } else if (
      redirects.length === 0 &&
      words.length > 2 &&
      isCheck(words.slice(1).map((word) => textOf(text, word)))
    ) {
      if (!isOutputUsed(text, call)) report({ start, end, message: MESSAGES.check });
    }
  },
};

const COMPARISON = /^(?:==?|!=|=~|-(?:eq|ne|lt|le|gt|ge|nt|ot|ef))$/;

/** Returns whether words would be a check if they were run: a library assertion, or a condition with an operator. */
function isCheck([name = '', ...args]: readonly string[]): boolean {
  if (name === '!') return isCheck(args);
  if (name === '[' && args.at(-1) !== ']') return false;
  if (name !== 'test' && name !== '[' && name !== '[[')
    return args.length > 0 && commandInfo(name)?.status === 'assertion';
  const operands = args.filter((arg) => !['!', ']', ']]'].includes(arg));
  const isUnary =
    operands.length > 1 && /^-[a-zLS]$/.test(operands[0] ?? '') && [undefined, '-a', '-o'].includes(operands[2]);
  return isUnary || operands.slice(1, -1).some((arg) => COMPARISON.test(arg));
}
