import { readable } from '../../../runner/text/bytes.js';
import { isDefined } from '../../script/symbols/definitions.js';
import { pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call } from '../../syntax/tree.js';
import { append, fixOf } from '../fix/edits.js';
import type { Code, DeclinedFix, Message, Rule } from './rule.js';

const messageFor = (name: string): Message => ({
  text: "missing space after '!'",
  advice: `the shell looks for a command named '${name}' and does not find it, so the check never runs; write '! ${name.slice(1)}'`,
});

const NOT_ALONE: DeclinedFix = {
  reason: "'!' must come first, and it negates a whole pipeline",
  suggestion: "put '!' and a space at the start of the pipeline",
};

export const unspacedNegation: Rule = {
  name: 'unspaced-negation',
  level: 'warn',
  summary: "'!' is joined to the name of the command that it is meant to negate.",
  checkBody: (code) => checkCalls(code, Infinity),
  // The mistake also matters outside tests, as in `if !test_have_prereq X`.
  checkFile: (code) => checkCalls(code, code.file.reach),
};

/** Checks the calls that start before the offset `end`. */
function checkCalls(code: Code, end: number): void {
  const { text, calls } = code.tree;
  if (!text.includes('!')) return;
  calls.forEach((call) => {
    const start = call.words[0]?.start ?? end;
    if (start < end && text[start] === '!') check(code, call);
  });
}

function check(code: Code, call: Call): void {
  const [word] = call.words;
  const name = word && textOf(code.tree.text, word);
  if (!word || !name || !/^!["'\w$./[\0]/.test(name) || isDefined(code.scope, name)) return;
  const { start, commands } = pipelineOf(call);
  const isAlone = start === word.start && commands.length === 1;
  code.report({
    start: word.start,
    end: word.end,
    message: messageFor(readable(name).slice(0, 80)),
    fix: () => fixOf(code, isAlone ? [append(word.start + 1, ' ')] : NOT_ALONE),
  });
}
