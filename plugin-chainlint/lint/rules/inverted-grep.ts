import { valueOf } from '../../script/words.js';
import { bareDemandOn } from '../../analysis/status/assertions.js';
import { placeOf, stageOf } from '../../analysis/status/demands.js';
import { GREP_HELPERS, GREPS, readGrep } from '../../analysis/commands/grep.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, Word } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const inverted = (cure: string): Message => ({
  text: "'grep -v' passes if any line differs",
  advice: `it does not show that the pattern is absent, only that some other line is there; write '${cure}' without the '-v'`,
});

/** These ask for a line that is not blank, or no comment, which is what `-v` does find. */
const FILLER = /^\^(?:\$|(?:\[[^\]]*\]+|\\s| )\*[$#]|#)$/;

const ONE_LINE =
  /line_count (?:=|-eq) 1 |\bwc -l\b.*(?:=|-eq) 1\b|\b1 (?:=|-eq) .*wc -l|\b(?:head|tail) -(?:n *)?1 [^|]*>/;
/** How far from the `grep` such a count is looked for. */
const NEAR = 500;

export const invertedGrep: Rule = {
  name: 'inverted-grep',
  level: 'warn',
  summary: "'grep -v' is used to assert that something is absent, but passes if any line differs.",
  commands: [...GREPS, ...GREP_HELPERS],
  checkCall(code, call) {
    const { text } = code.tree;
    if (!/\s-[\w-]*v/.test(textOf(text, call))) return;
    const [, ...args] = call.words;
    const name = nameOf(text, call);
    const isHelper = GREP_HELPERS.includes(name);
    if (isHelper && args[0] && valueOf(text, args[0]) === '!') return;
    const { flags, patterns, files } = readGrep(text, args);
    if (!flags.includes('v') || bareDemandOn(code, call) !== 'success') return;
    const place = placeOf(call);
    if (!place || patterns.some((word) => FILLER.test(valueOf(text, word)))) return;
    const writer = place.pipeline.commands[stageOf(place.pipeline, call) - 1];
    if (files.length === 0 && (writer ? !givesLines(text, writer) : textOf(text, call).includes('<<<'))) return;
    if (files.length > 0 && files.every((file) => isCountedAsOne(text, call, file))) return;
    code.report({ start: call.start, end: call.end, message: inverted(isHelper ? `${name} !` : `! ${name}`) });
  },
};

/** On one line, `grep -v` does assert absence. */
function isCountedAsOne(text: string, { start, end }: Call, file: Word): boolean {
  const name = textOf(text, file);
  const near = text.slice(Math.max(0, start - NEAR), end + NEAR);
  return near.split(/&&|\n/).some((link) => link.includes(name) && ONE_LINE.test(link));
}

/** For the same reason, a pipe counts only if its writer is of a kind that lists things, or adds its messages. */
function givesLines(text: string, writer: Command): boolean {
  const written = textOf(text, writer);
  if (/^(?:echo|printf)\b/.test(written)) return /^printf .*\\n[^"']/.test(written);
  return (
    /(?:^| |--)(?:cat|ls|list|log|show|diff|status|find|sort|seq|help|dump)\b|2>&1/.test(written) &&
    !/ -(?:n *)?1\b/.test(written)
  );
}
