import { isOutputTaken, placeOf } from '../../analysis/status/demands.js';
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

const CHECK = /^(?:test (?:-[a-z] \S|.* (?:!?=|-eq|-ne) )|test_(?:cmp|grep|must_\w+|path_\w+|line_count) )/;

export const strayEcho: Rule = {
  name: 'stray-echo',
  level: 'off',
  summary: "'echo' stands before a check, or is given a here-doc.",
  commands: ['echo'],
  checkCall({ tree: { text }, report }, call) {
    const { start, end, words, redirects } = call;
    const first = words[1];
    if (!first) {
      if (redirects.some(({ heredoc }) => heredoc && heredoc.content.end > heredoc.content.start))
        report({ start, end, message: MESSAGES.heredoc });
    } else if (redirects.length === 0 && text.startsWith('test', first.start)) {
      if (CHECK.test(textOf(text, { start: first.start, end })) && !isOutputTaken(text, placeOf(call)))
        report({ start, end, message: MESSAGES.check });
    }
  },
};
