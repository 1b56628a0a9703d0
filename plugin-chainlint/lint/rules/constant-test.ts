import { findFunction } from '../../script/scope.js';
import { spacingFix } from '../fix/spacing.js';
import type { Holder } from '../../analysis/status/chains.js';
import { type Constant, constantOf } from '../../analysis/commands/conditions.js';
import { demandAt, placeOf } from '../../analysis/status/demands.js';
import { Char } from '../../syntax/characters.js';
import { functionNamed, nameOf, textOf } from '../../syntax/queries.js';
import type { Compound, Redirect, Word } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const ADVICE: Readonly<Record<Constant['kind'], string>> = {
  'one-word': 'given one word, it only asks whether that word is empty; put blanks round the operator, or add one',
  unquoted:
    "an empty expansion vanishes, and '-n' alone is a word that is not empty; put the expansion in double quotes",
  same: 'both sides are the same word; compare what was expected with what came',
  literal: "the plain text in it settles the result; a '$' or a '$(cat ...)' may be missing",
};

const messageOf = ({ kind, result }: Constant): Message => ({
  text: `always ${result}`,
  advice: ADVICE[kind],
});

const REDIRECTED: Message = {
  text: 'a redirection, not a comparison',
  advice:
    "the shell takes '>' and '<' for itself, and all that is left asks whether a word is empty; write '-gt' or '-lt'",
};

export const constantTest: Rule = {
  name: 'constant-test',
  level: 'warn',
  summary: "The result of 'test', '[' or '[[' is the same whatever happened.",
  commands: ['test', '['],
  checkCall(code, call) {
    const { text } = code.tree;
    if (isPlainlySound(text, call.words)) return;
    const operands = call.words.slice(1, text[call.words[0]?.start ?? 0] === '[' ? -1 : undefined);
    const redirect = operands.length === 1 ? call.redirects.find((each) => isMeantToCompare(text, each)) : undefined;
    if (redirect) return code.report({ start: redirect.start, end: redirect.end, message: REDIRECTED });
    const parts = operands.length > 2 ? splitAtJoins(text, operands) : [operands];
    for (const part of parts) {
      const constant = constantOf(code, part, true);
      const name = constant && nameOf(text, call);
      if (constant && name && !functionNamed(code.tree, name) && !findFunction(code.scope, name))
        report(code, placeOf(call), part, constant, parts.length === 1);
    }
  },
  skipsPlain: true,
  checkBody(code) {
    const { text, lists } = code.tree;
    if (!text.includes('[[')) return;
    for (const list of lists) {
      for (const pipeline of list.pipelines) {
        const [command] = pipeline.commands;
        const parts = command.kind === '[[' ? splitConditional(text, command) : [];
        for (const part of parts) {
          const constant = constantOf(code, part, false);
          if (constant) report(code, { list, pipeline, command }, part, constant, parts.length === 1);
        }
      }
    }
  },
};

/** Settles most calls at little cost: `test -f x`, and a comparison of an expansion with something else. */
function isPlainlySound(text: string, words: readonly Word[]): boolean {
  const first = words[1];
  const second = words[2];
  const third = words[3];
  if (!first || !second || words.length > 4 || text.charCodeAt(first.start) === Char.Bang) return false;
  if (!third)
    return text[second.start] !== ']' && first.end - first.start === 2 && !'nz'.includes(text.charAt(first.end - 1));
  const left = textOf(text, first);
  const right = textOf(text, third);
  const compares = right !== ']' && !'ao'.includes(text.charAt(second.end - 1));
  return compares && (left + right).includes('$') && left.replace(QUOTING, '') !== right.replace(QUOTING, '');
}

function isMeantToCompare(text: string, redirect: Redirect): boolean {
  return /^[<>](?![<>&|]|\s*\/dev\/)/.test(textOf(text, redirect));
}

const QUOTING = /["'\\{}]/g;

function report(
  code: Code,
  place: Holder | undefined,
  part: readonly Word[],
  constant: Constant,
  alone: boolean,
): void {
  const [first, last] = [part[0], part.at(-1)];
  const demand = place && demandAt(code, place);
  // `while test 1` and a `test 1 = 2` that is there to fail are meant as they stand.
  if (!first || !last || (constant.literal && demand !== (constant.result ? 'success' : 'failure'))) return;
  const mendable = constant.kind === 'one-word' && alone && first === last && demand === 'success';
  code.report({
    start: first.start,
    end: last.end,
    message: messageOf(constant),
    fix: mendable && place?.command.kind === 'call' ? spacingFix.bind(undefined, code, first) : undefined,
  });
}

/** Empty if it cannot be told which `-a` and `-o` are operators. */
function splitAtJoins(text: string, operands: readonly Word[]): Word[][] {
  const parts: Word[][] = [[]];
  for (const word of operands) {
    if (word.end - word.start === 2 && /^-[ao]$/.test(textOf(text, word))) parts.push([]);
    else parts.at(-1)?.push(word);
  }
  if (parts.length === 1) return parts;
  const isOdd = (word: Word): boolean => /^(?:-\w+|!|!?==?)$/.test(textOf(text, word));
  const unclear = (part: Word[]): boolean =>
    part.slice(-1).every(isOdd) || part.some((word) => /^\\?["']?[()]/.test(textOf(text, word)));
  return parts.some(unclear) ? [] : parts;
}

/** Empty if it holds brackets, `<` or `>`, which the tree does not keep. */
function splitConditional(text: string, { start, words }: Compound): Word[][] {
  const parts: Word[][] = [[]];
  let end = start + '[['.length;
  for (const word of words) {
    const gap = text.slice(end, word.start).replace(/[\s\\]/g, '');
    if (gap === '&&' || gap === '||') parts.push([]);
    else if (gap !== '') return [];
    parts.at(-1)?.push(word);
    end = word.end;
  }
  return parts;
}
