import { asBytes } from '../../../runner/text/bytes.js';
import { commandInfo } from '../../analysis/commands/table.js';
import { doesNothing } from '../../analysis/status/calls.js';
import { HOLE } from '../../script/decoded.js';
import type { TestDefinition } from '../../script/find.js';
import { parse } from '../../syntax/parse.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Call } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: "same body as the previous test's",
  advice: 'what this title promises is not tested; change the body to match it, or remove the test',
};

/** Matches a title that says that the test repeats something on purpose. */
const AGAIN =
  /again|twice|second|third|2nd|3rd|repeat|idempot|still|another|more\b|already|\bre-?(?:run|do|try|apply|init)|\bsame\b|\bnow\b|no-?op|unchanged|cached|\bnext\b|subsequent|\bwarm/i;

/** Signs that a body does something different each time: it counts, appends to a file or shifts its arguments. */
const CHANGES_EACH_RUN = /test_count|TEST_NB|this_test|\$\(\(|>>.*\n(?![^]*cmp)|\bshift\b/;

export const repeatedBody: Rule = {
  name: 'repeated-body',
  level: 'off',
  strictLevel: 'warn',
  summary: 'A test has the same body as the previous test, but a different title.',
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
  if (second.wrapped || !areAdjacent(first.call, second.call)) return false;
  const body = second.body.text;
  const title = textOf(text, second.title);
  const hasOtherTitle = withoutNumber(title) !== withoutNumber(textOf(text, first.title));
  return hasOtherTitle && !AGAIN.test(title) && !CHANGES_EACH_RUN.test(body) && !isPlaceholder(body);
}

/** Returns whether one call directly follows the other. A command between them might change what the body does. */
function areAdjacent({ parent: first }: Call, { parent: second }: Call): boolean {
  if (first.kind === 'function' || second.kind === 'function' || first.commands.length > 1) return false;
  return first.operator === '\n' && first.list.pipelines[first.index + 1] === second;
}

/** Returns whether a body is empty or only `true`, `false` or `:`, apart from the script's expansions. */
function isPlaceholder(body: string): boolean {
  const { text, root } = parse(asBytes(body.replaceAll(HOLE, '')));
  return root.pipelines.every((pipeline) => {
    const info = commandInfo(textOf(text, pipeline));
    return info !== undefined && (doesNothing(info) || info.status === 'failure');
  });
}

function withoutNumber(title: string): string {
  return title.replace(/\b\d+\)?$/, '');
}
