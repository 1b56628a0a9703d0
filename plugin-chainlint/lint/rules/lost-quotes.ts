import { textOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { Part } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'the quotes round this glob are lost',
  advice:
    "they only close and reopen the body's own, so the test expands the glob whenever a file matches; use the other kind of quotes",
};

export const lostQuotes: Rule = {
  name: 'lost-quotes',
  level: 'off',
  summary: 'A glob stands in the same quotes as its body, so it is not quoted when the test runs.',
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
    if (globs.length === 0) return;
    const words = tree.calls.flatMap((call) => call.words).sort((a, b) => a.start - b.start);
    for (const { at, start, end } of globs) {
      const word = words[lastStarted(words, at)];
      const holds = (part: Part): boolean => part.start <= at && at < part.end;
      if (word && at < word.end && !word.parts.some(holds))
        code.report({ start: at, end: at + end - start, message: MESSAGE });
    }
  },
};
