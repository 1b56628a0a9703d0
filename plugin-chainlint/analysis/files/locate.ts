/** Finds what the command at an offset does with the file that is named there, also inside a test body. */
import { asBytes, type ByteString } from '../../../runner/text/bytes.js';
import { codeAt } from '../../script/code.js';
import { decodeWord } from '../../script/decode.js';
import { keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { nodesAt } from '../../syntax/locate.js';
import { parse } from '../../syntax/parse.js';
import { spanContaining } from '../../syntax/search.js';
import type { Tree } from '../../syntax/tree.js';
import { accessOf, type CommandWord, type FileAccess } from './access.js';

export interface Location {
  /** The tree of the test body that contains the offset, or else that of the file. */
  readonly tree: Tree;
  readonly isComment: boolean;
  /**
   * What the command does with the file that is named at the offset. Undefined if no word is there, as in a comment or
   * among the lines of a here-doc.
   */
  readonly access: FileAccess | undefined;
}

/** Describes what is at an offset in a source file. */
export const locate = keyedFact((file: ParsedFile, at: number): Location => {
  const { code, offset } = codeAt(file, at);
  const { tree } = code;
  const found = commandWordAt(tree, offset);
  const access = found && accessOf(tree.text, found);
  return {
    tree,
    isComment: spanContaining(tree.comments, offset) !== undefined,
    access: access && isRemovedByCode(tree.text, access, offset) ? { ...access, kind: 'remove' } : access,
  };
});

/** Looks into the code that a command is given to run, as in `test_when_finished "rm -f out"`. */
function isRemovedByCode(text: ByteString, { invocation, word }: FileAccess, offset: number): boolean {
  if (invocation?.info.runs?.kind !== 'code') return false;
  const { words, values } = invocation;
  const piece = spanContaining(decodeWord(text, word).pieces, offset);
  if (piece?.kind !== 'text') return false;
  // The command joins its arguments with spaces.
  const wordStart = values.slice(1, words.indexOf(word)).reduce((sum, value) => sum + value.length + 1, 0);
  const code = parse(asBytes(values.slice(1).join(' ')));
  const found = commandWordAt(code, wordStart + piece.at + offset - piece.start);
  return found !== undefined && accessOf(code.text, found).kind === 'remove';
}

/** Returns the innermost word that contains an offset in a tree. */
function commandWordAt(tree: Tree, offset: number): CommandWord | undefined {
  const { command, word } = nodesAt(tree, offset);
  if (!command || !word || command.kind === 'function') return undefined;
  return { command, word, redirect: spanContaining(command.redirects, offset) };
}
