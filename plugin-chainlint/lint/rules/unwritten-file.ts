import { placeBefore } from '../../script/decoded.js';
import { firstAfter, type Use, usesIf } from '../../analysis/files/uses.js';
import { lineBefore } from '../../script/mentions.js';
import { literalOf } from '../../script/words.js';
import { indexIn } from '../../analysis/status/chains.js';
import { comparedFiles, COMPARERS } from '../../analysis/commands/comparisons.js';
import { placeOf } from '../../analysis/status/demands.js';
import { GREPS, readGrep } from '../../analysis/commands/grep.js';
import { parse } from '../../syntax/parse.js';
import { lastCommand, nameOf, textOf } from '../../syntax/queries.js';
import type { Call, Word } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const unwritten = (name: string): Message => ({
  text: `nothing writes '${name}'`,
  advice: 'the command fails because the file is missing, and that counts as success; name the file that was written',
});

/** Names that a test gives to output. Any other may be that of a file which the program under test makes. */
const SCRATCH = /^(?:expect(?:ed)?|actual|(?:std)?(?:out|err)|output|errors?)\d*$|^(?:expect(?:ed)?|actual)[._-]/;

const MUST_FAIL = 'test_must_fail';
const READERS = [...GREPS, ...COMPARERS];

export const unwrittenFile: Rule = {
  name: 'unwritten-file',
  level: 'warn',
  summary: 'A negative check reads a file that nothing writes, and passes because it is missing.',
  commands: ['!', MUST_FAIL],
  sound: new RegExp(`(?:${MUST_FAIL} +|(?!${MUST_FAIL}))(?=\\w)(?!${READERS.join('|')})`, 'y'),
  checkCall(code, call) {
    const { text } = code.tree;
    const mustFail = nameOf(text, call) === MUST_FAIL;
    const word = call.words[mustFail ? 1 : 0];
    if (!word || !code.definition) return;
    const name = textOf(text, word);
    if (!READERS.includes(name)) return;
    const pipeline = placeOf(call)?.pipeline;
    if (pipeline?.negated !== !mustFail || (mustFail && pipeline.commands.length > 1)) return;
    const words = call.words.slice(mustFail ? 1 : 0);
    for (const file of filesRead(text, name, words, call)) {
      const path = literalOf(text, file);
      if (path && /^\w[\w.-]*$/.test(path) && isUnwritten(code, call, file, path))
        code.report({ start: file.start, end: file.end, message: unwritten(path) });
    }
  },
};

function filesRead(text: string, name: string, words: readonly Word[], { redirects }: Call): readonly Word[] {
  if (!GREPS.includes(name)) return comparedFiles(text, words) ?? [];
  const { flags, files } = readGrep(text, words.slice(1));
  // `-s` and `2>` say that the file may well be missing.
  if (/[rRs]/.test(flags) || redirects.some((each) => /^2>(?!&)/.test(textOf(text, each)))) return [];
  return [...files, ...redirects.filter(({ operator }) => textOf(text, operator) === '<').map(({ target }) => target)];
}

const NEGATIVE = /(?:!|test_must_fail)[ \t]+(?:[ef]?grep|test_cmp\w*|cmp|diff)\b(?:[^&>]*)$/;
const MAX_USES = 100;

function isUnwritten(code: Code, call: Call, word: Word, name: string): boolean {
  const { tree, decoded, file, definition } = code;
  const recent = tree.text.slice(Math.max(0, call.start - 1000), call.start);
  if (!definition || recent.includes(`>${name} `) || recent.includes(`>${name}\n`)) return false;
  if (new RegExp(` -[a-zA-Z]${name}\\s`).test(recent)) return false;
  const isScratch = SCRATCH.test(name) && !mayBeFixture(code, name);
  if (!isScratch && !isSlip(recent, name) && !missesOutput(code, call, name) && !runsNothing(code, call)) return false;
  // In a loop or a function, what stands after the check may run before it.
  const inOrder = !definition.call.list.parent;
  const end = call.list.parent ? definition.end : placeBefore(decoded, word.start).offset;
  const isHarmless = ({ at, kind, path }: Use): boolean =>
    kind === 'remove' || (kind === 'other' && path !== '' && NEGATIVE.test(lineBefore(file.tree.text, at)));
  const noneWrites = (uses: readonly Use[]): boolean => {
    const count = inOrder ? firstAfter(uses, end) : uses.length;
    return count < MAX_USES && uses.slice(0, count).every(isHarmless);
  };
  return usesIf(code, name, noneWrites) !== undefined;
}

/** These bring files without naming them. */
const UNPACKS = /\bcp +(?:-\w*[rRa]|[^&;\n]*\*)|\b(?:tar|unzip|rsync|cpio) |\bcd +"?\$/;

/** What is expected may come with the suite. What a program printed does not. */
function mayBeFixture({ file }: Code, name: string): boolean {
  return name.startsWith('expect') && UNPACKS.test(file.tree.text);
}

/** Whether `recent` writes a file whose name differs only by case, by the order of its letters, or by one letter more. */
function isSlip(recent: string, name: string): boolean {
  const lettersOf = (word: string): string => word.replace(/[a-z]+/gi, (run) => [...run.toLowerCase()].sort().join(''));
  const lacksOne = (long: string, short: string): boolean =>
    [...long].some((char, at) => /[a-z]/.test(char) && long.slice(0, at) + long.slice(at + 1) === short);
  return [...recent.matchAll(/> *(\w[\w.-]{2,40})\s/g)].some(
    ([, written = '']) =>
      lettersOf(written) === lettersOf(name) ||
      (name.length > 4 && (lacksOne(written, name) || lacksOne(name, written))),
  );
}

const OUTPUT = /out(?:put)?\b|err(?:ors?)?\b|actual|result|\blog\b/;

/** Whether the link before the check saves its output in a like file that the rest of the test ignores. */
function missesOutput({ tree: { text } }: Code, call: Call, name: string): boolean {
  const pipeline = placeOf(call)?.pipeline;
  const previous = pipeline && call.list.pipelines[indexIn(call.list, pipeline) - 1];
  const command = previous && lastCommand(previous);
  if (command?.kind !== 'call') return false;
  const saved = command.redirects
    .filter(({ operator }) => /^2?>$/.test(textOf(text, operator)))
    .map(({ target }) => textOf(text, target));
  const rest = text.slice(command.end, command.end + 2000);
  const isAlike = (other: string): boolean => OUTPUT.test(name) || other.split('.')[0] === name.split('.')[0];
  return (
    saved.some(isAlike) && saved.every((each) => /^\w[\w.-]*$/.test(each) && !rest.split(/[^\w.-]+/).includes(each))
  );
}

const KNOWN =
  /^(?:|:|true|false|echo|printf|cat|touch|rm|mkdir|sort|seq|tr|wc|head|tail|cmp|diff|return|test|\[|[ef]?grep|test_(?:must_fail|must_be_empty|path_\w+|line_count|grep|set_prereq|cmp|write_lines|seq|expect_\w+|done)|\.)$/;

/** Whether no command has run yet that could make a file of its own accord. */
function runsNothing({ tree, file, definition }: Code, { start }: Call): boolean {
  const isKnown = (text: string, call: Call): boolean =>
    KNOWN.test(nameOf(text, call)) && !/^test_must_fail (?!test_cmp|grep)/.test(textOf(text, call));
  const earlier = file.definitions.slice(0, MAX_USES).filter((test) => test.start < (definition?.start ?? 0));
  const before = (calls: readonly Call[], end: number): Call[] =>
    calls.slice(0, MAX_USES).filter((call) => call.start < end);
  return (
    earlier.length < MAX_USES &&
    tree.calls.length < MAX_USES &&
    before(tree.calls, start).every((call) => isKnown(tree.text, call)) &&
    before(file.tree.calls, definition?.start ?? 0).every((call) => isKnown(file.tree.text, call)) &&
    earlier.every((test) => {
      const { text, calls } = parse(test.body.text);
      return calls.every((call) => isKnown(text, call));
    })
  );
}
