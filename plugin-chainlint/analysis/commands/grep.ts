/** The arguments of `grep`. */
import { valueOf } from '../../script/words.js';
import type { Word } from '../../syntax/tree.js';

export const GREPS: readonly string[] = ['grep', 'egrep', 'fgrep'];
/** These take a `!` before the arguments of `grep`. */
export const GREP_HELPERS: readonly string[] = ['test_grep', 'test_i18ngrep'];

export interface Grep {
  /** The letters of its options. */
  readonly flags: string;
  readonly patterns: readonly Word[];
  readonly files: readonly Word[];
}

const TAKES_VALUE = 'efmABCdD';
const LETTERS: Readonly<Record<string, string>> = {
  '--regexp': 'e',
  '--file': 'f',
  '--max-count': 'm',
  '--after-context': 'A',
  '--before-context': 'B',
  '--context': 'C',
  '--directories': 'd',
  '--devices': 'D',
  '--help': 'V',
  '--version': 'V',
  '--recursive': 'r',
  '--dereference-recursive': 'R',
  '--invert-match': 'v',
  '--line-regexp': 'x',
  '--word-regexp': 'w',
};

/** `args` are the words after the name. */
export function readGrep(text: string, args: readonly Word[]): Grep {
  const operands: Word[] = [];
  const patterns: Word[] = [];
  let flags = '';
  let options = true;
  let awaited = '';
  for (const word of args) {
    const value = valueOf(text, word);
    if (awaited) {
      if (awaited === 'e') patterns.push(word);
      awaited = '';
    } else if (!options || !/^-./.test(value)) operands.push(word);
    else if (value === '--') options = false;
    else {
      const [name = '', given] = value.split('=', 2);
      const letters = value.startsWith('--')
        ? (LETTERS[name] ?? '') + (given === undefined ? '' : '=')
        : value.slice(1);
      const taker = [...letters].findIndex((letter) => TAKES_VALUE.includes(letter));
      flags += taker < 0 ? letters : letters.slice(0, taker + 1);
      if (taker >= 0 && taker === letters.length - 1) awaited = letters.charAt(taker);
    }
  }
  return /[ef]/.test(flags)
    ? { flags, patterns, files: operands }
    : { flags, patterns: operands.slice(0, 1), files: operands.slice(1) };
}
