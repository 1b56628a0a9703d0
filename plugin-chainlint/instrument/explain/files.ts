/** The files that explain a command's failure, as words that a probe can expand. */
import { decodeWord } from '../../script/decode.js';
import { HOLE } from '../../script/decoded.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Call, Part, Redirect, Word } from '../../syntax/tree.js';
import { isRepeatable } from './variables.js';

const GREP = /^(?:\S*\/)?[ef]?grep$/;
const SHORT_WITH_VALUE = /^-[^-efmABCdD]*([efmABCdD])(.?)/s;
const LONG_WITH_VALUE =
  /^--(?:regexp|file|max-count|(?:after-|before-)?context|include|exclude(?:-dir|-from)?|label|directories|devices|binary-files)$/;
const OUTPUT = /^[12&]?>[>|]?$/;

/** Where output and errors went. */
export function outputFiles(text: string, redirects: readonly Redirect[]): string[] {
  return targets(text, redirects, OUTPUT);
}

export function inputFiles(text: string, redirects: readonly Redirect[]): string[] {
  return targets(text, redirects, /^0?<$/);
}

/** What a `grep` read. `feeder` is the command before it in a pipeline. */
export function searchedFiles(text: string, call: Call, feeder: Call | 'other' | undefined): string[] {
  const skipped = nameOf(text, call) === 'command' ? 1 : 0;
  const name = call.words[skipped];
  if (!name || !GREP.test(textOf(text, name))) return [];
  const isFed = feeder !== undefined || call.redirects.some((each) => /^0?</.test(operatorOf(text, each)));
  const operands = grepOperands(text, call.words.slice(skipped + 1), isFed);
  if (!operands) return [];
  if (operands.length > 0) return operands.flatMap((word) => again(text, word, false) ?? []);
  const catted = typeof feeder === 'object' && nameOf(text, feeder) === 'cat' ? feeder.words.slice(1) : [];
  const redirected = inputFiles(text, call.redirects);
  return redirected.length > 0 ? redirected : catted.flatMap((word) => again(text, word, false) ?? []);
}

/** Undefined if they cannot be told from the pattern. */
function grepOperands(text: string, words: readonly Word[], isFed: boolean): Word[] | undefined {
  const plain: Word[] = [];
  let hasPattern = false;
  let hasOptions = true;
  let isValue = false;
  for (const word of words) {
    const written = decodeWord(text, word).text;
    if (isValue) isValue = false;
    else if (!hasOptions || !/^-./s.test(written)) plain.push(word);
    else if (written === '--') hasOptions = false;
    else {
      const [, letter, attached] = SHORT_WITH_VALUE.exec(written) ?? [];
      hasPattern ||= letter === 'e' || letter === 'f' || /^--(?:regexp|file)(?:=|$)/.test(written);
      isValue = attached === '' || LONG_WITH_VALUE.test(written);
    }
  }
  const [pattern] = plain;
  if (hasPattern || !pattern) return plain;
  if (!decodeWord(text, pattern).text.startsWith(HOLE) || plain.length === 1) return plain.slice(1);
  // That expansion may be options. If so, and with nothing else to read, the last word is still a file.
  return isFed ? undefined : plain.slice(-1);
}

function operatorOf(text: string, { start, operator }: Redirect): string {
  return text.slice(start, operator.end);
}

function targets(text: string, redirects: readonly Redirect[], operator: RegExp): string[] {
  const files: string[] = [];
  for (const each of redirects) {
    const isFile = operator.test(operatorOf(text, each)) && textOf(text, each.target) !== '/dev/null';
    const file = isFile ? again(text, each.target, true) : undefined;
    if (file !== undefined) files.push(file);
  }
  return files;
}

/**
 * A redirection's target is neither split nor matched. A stage of a pipeline may have died of an unset variable
 * under `set -u`, which must not happen again in the shell that outlived it.
 */
function again(text: string, word: Word, isTarget: boolean): string | undefined {
  if (!isRepeatable(text, word)) return undefined;
  const rewrite = (start: number, end: number, parts: readonly Part[], quoted: boolean): string => {
    const between = (from: number, to: number): string =>
      isTarget && !quoted ? text.slice(from, to).replace(/[*?[{]/g, '\\$&') : text.slice(from, to);
    let result = '';
    let copied = start;
    for (const part of parts) {
      let written = textOf(text, part);
      if (part.kind === 'double') written = rewrite(part.start, part.end, part.parts, true);
      else if (part.kind === 'parameter') {
        const name = /^\$\{?#?(\w+)/.exec(written)?.[1];
        if (name !== undefined && !/^\$\{\w+:?[-+]/.test(written))
          written = /^\$(?:\w+|\{\w+\})$/.test(written) ? `\${${name}-}` : `\${${name}+${written}}`;
        if (isTarget && !quoted) written = `"${written}"`;
      }
      result += between(copied, part.start) + written;
      copied = part.end;
    }
    return result + between(copied, end);
  };
  return rewrite(word.start, word.end, word.parts, false);
}
