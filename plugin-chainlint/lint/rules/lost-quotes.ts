import { nodesAt } from '../../syntax/locate.js';
import { textOf } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'the quotes around this glob are lost',
  advice:
    "they only close and reopen the body's own quotes, so the test expands the glob whenever a file matches; use the other kind of quotes",
};

export const lostQuotes: Rule = {
  name: 'lost-quotes',
  level: 'off',
  summary: 'A glob has the same kind of quotes as its test body, so it is not quoted when the test runs.',
  checkBody(code) {
    const { tree, decoded } = code;
    const { pieces } = decoded;
    if (pieces.length < 3) return;
    const globs = pieces.filter(
      (piece, index) =>
        piece.kind === 'text' &&
        piece.quoting === 'none' &&
        index > 0 &&
        index + 1 < pieces.length &&
        /[*?]|\[.+\]/.test(textOf(code.file.source.text, piece)),
    );
    for (const { at, start, end } of globs) {
      const { command, word, part } = nodesAt(tree, at);
      if (command?.kind === 'call' && word && command.words.includes(word) && !part)
        code.report({ start: at, end: at + end - start, message: MESSAGE });
    }
  },
};
