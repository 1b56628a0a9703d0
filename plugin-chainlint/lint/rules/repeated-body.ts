import { HOLE } from '../../script/decoded.js';
import type { TestDefinition } from '../../script/find.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: "same body as the previous test's",
  advice: 'what this title promises is not tested; change the body to match it, or remove the test',
};

/** A title that says so repeats the body on purpose. */
const AGAIN =
  /again|twice|second|third|2nd|3rd|repeat|idempot|still|another|more\b|already|\bre-?(?:run|do|try|apply|init)|\bsame\b|\bnow\b|no-?op|unchanged|cached|\bnext\b|subsequent|\bwarm/i;

export const repeatedBody: Rule = {
  name: 'repeated-body',
  level: 'off',
  strictLevel: 'warn',
  summary: "A body is the previous test's, under another title.",
  checkFile({ file: { definitions, source }, report }) {
    let previous: TestDefinition | undefined;
    for (const definition of definitions) {
      if (previous?.body.text.length === definition.body.text.length && repeats(source.text, previous, definition))
        report({ start: definition.start, end: definition.body.start, message: MESSAGE, definition });
      previous = definition;
    }
  },
};

function repeats(text: string, first: TestDefinition, second: TestDefinition): boolean {
  const written = ({ body }: TestDefinition): string => textOf(text, body);
  const conditions = ({ call, prerequisites }: TestDefinition): string =>
    `${text.slice(call.start, call.words[0]?.start)} ${nameOf(text, call)} ${prerequisites ? textOf(text, prerequisites) : ''}`;
  if (written(first) !== written(second) || conditions(first) !== conditions(second) || second.unchecked) return false;
  // What stands between them may change what the body does. A here-doc's tag is left of the first.
  const between = text.slice(first.end, second.call.start).replace(first.end > first.call.end ? /^.*/ : /^/, '');
  if (first.call.list !== second.call.list || /^[ \t]*[^\s#]/m.test(between)) return false;
  const body = second.body.text;
  const title = textOf(text, second.title);
  const isPlaceholder = /^\s*(?:(?:true|false|:)\s*)?$/.test(body.replaceAll(HOLE, '').replace(/^\s*#.*/gm, ''));
  // Such a body does something else each time.
  const counts = /test_count|TEST_NB|this_test|\$\(\(|>>.*\n(?![^]*cmp)|\bshift\b/.test(body);
  const differ = (name: (title: string) => string): boolean => name(title) !== name(textOf(text, first.title));
  return (
    !second.wrapped &&
    !isPlaceholder &&
    !counts &&
    !AGAIN.test(title) &&
    differ((each) => each.replace(/\b\d+\)?$/, ''))
  );
}
