/** The commands that compare two files. */
import { textOf } from '../../syntax/queries.js';
import type { Word } from '../../syntax/tree.js';

export const COMPARERS: readonly string[] = [
  'test_cmp',
  'test_cmp_bin',
  'test_cmp_sorted',
  'test_i18ncmp',
  'cmp',
  'diff',
];

/** The two files, given the words from the command's name on. Undefined if an option may change what is compared. */
export function comparedFiles(text: string, words: readonly Word[]): readonly [Word, Word] | undefined {
  const [first, second] = words.slice(-2);
  const plain = words.slice(1, -2).every((word) => /^-(?:[sqarubwBc]+|U\d+|-|-brief|-quiet)$/.test(textOf(text, word)));
  return first && second && words.length > 2 && plain ? [first, second] : undefined;
}
