import { offsetBefore } from '../../script/decoded.js';
import { type StrayQuote, findStrayQuote } from '../../script/quotes.js';
import type { Message, Problem, Rule } from './rule.js';

function messageOf(quote: string, part: 'title' | 'body', { byBraces }: StrayQuote): Message {
  const [name, escaped] = quote === "'" ? ['an apostrophe', "'\\''"] : ['a double quote', '\\"'];
  const effect = byBraces
    ? 'the braces after it are unquoted, so bash makes several arguments of this one'
    : `the shell reads what follows as other arguments or commands, so the test is skipped or runs only in part`;
  const other = quote === "'" ? 'double quotes' : 'single quotes';
  return {
    text: `${name} ends the ${part} early: write it as ${escaped}`,
    advice: `${effect}; write ${escaped} for it, or use ${other}${part === 'body' ? ' inside, or give the body as a here-doc: - <<\\EOT' : ''}`,
  };
}

const HASH: Message = {
  text: "the quotes around this '#' are lost, so it starts a comment",
  advice:
    "they only close and reopen the body's own quotes, so the rest of the line never runs; use the other kind of quotes",
};

export const strayQuote: Rule = {
  name: 'stray-quote',
  level: 'error',
  summary: 'A quote that was meant as text ends a title or a body early.',
  checkBody(code) {
    if (code.tree.comments.length === 0 || code.decoded.pieces.length === 1) return;
    for (const { start } of code.tree.comments) {
      const isBare = start > 0 && offsetBefore(code.decoded, start).quoting === 'none';
      if (isBare) code.report({ start, end: start + 1, message: HASH });
    }
  },
  checkFile(code) {
    const { tree, file } = code;
    const problemOf = (stray: StrayQuote, part: 'title' | 'body'): Problem => ({
      start: stray.at,
      end: stray.at + 1,
      message: messageOf(tree.text.charAt(stray.at), part, stray),
    });
    for (const definition of file.miscalled) {
      const { strayQuote, title } = definition;
      if (strayQuote)
        code.report({ ...problemOf(strayQuote, strayQuote.at <= title.end ? 'title' : 'body'), definition });
    }
    for (const call of file.callsByName.get('test_lazy_prereq') ?? []) {
      const stray = findStrayQuote(tree, call, call.words.length > 3);
      if (stray) code.report(problemOf(stray, 'body'));
    }
  },
};
