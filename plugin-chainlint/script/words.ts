/** What can be told of a word's value without running anything. */
import { expandsToList } from '../syntax/parameters.js';
import { textOf } from '../syntax/queries.js';
import type { Word } from '../syntax/tree.js';
import type { FileCode } from './code.js';
import { decodeWord } from './decode.js';
import { HOLE, spanInFile } from './decoded.js';

/** Without its quotes, and with a hole for each expansion. */
export function valueOf(text: string, word: Word): string {
  return word.parts.length === 0 ? textOf(text, word) : decodeWord(text, word).text;
}

/** Undefined if the word holds an expansion. */
export function literalOf(text: string, word: Word): string | undefined {
  const value = valueOf(text, word);
  return value.includes(HOLE) ? undefined : value;
}

/** Whether the shell may make several words of it, or none. */
export function maySplit(text: string, word: Word): boolean {
  const written = textOf(text, word);
  if (word.parts.length === 0) return /[\0*?]|\{.*,/.test(written);
  return (
    written.includes(HOLE) ||
    word.parts.some((part) => part.kind === 'parameter' || part.kind === 'substitution' || expandsToList(text, part))
  );
}

/** Equal for two words that differ only in their quotes and braces. */
export function spellingOf({ tree, decoded, file }: FileCode, word: Word): string {
  const written = textOf(tree.text, word);
  if (written.includes(HOLE)) return HOLE + textOf(file.source.text, spanInFile(file.source.text, decoded, word));
  if (word.parts.length === 0) return written;
  const { text, pieces } = decodeWord(tree.text, word);
  const holes = pieces.filter(({ kind }) => kind === 'hole').reverse();
  return text.replaceAll(HOLE, () => {
    const hole = holes.pop();
    return HOLE + (hole ? textOf(tree.text, hole).replace(/^\$\{(\w+)\}$/, '$$$1') : '') + HOLE;
  });
}

/** Whether two expansions of a spelling may differ, as the output of a command may. */
export function mayVary(spelling: string): boolean {
  return /\$\((?!cat [\w./-]+\))|`|RANDOM|SECONDS|EPOCH/.test(spelling);
}

/** Matches the texts that a word may give, whose holes and glob characters stand for anything. */
export function matcherOf(value: string): (text: string) => boolean {
  const [head = '', ...rest] = value.split(/[\0*?]+/);
  const tail = rest.pop();
  if (tail === undefined) return (text) => text === head;
  return (text) => text.startsWith(head) && text.endsWith(tail) && rest.every((piece) => text.includes(piece));
}
