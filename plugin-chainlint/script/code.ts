/** The pieces of a file that have a syntax tree of their own: the whole file, and each test body. */
import { LimitError } from '../syntax/cursor.js';
import { parse } from '../syntax/parse.js';
import { spanContaining } from '../syntax/search.js';
import type { Tree } from '../syntax/tree.js';
import { type Decoded, verbatim } from './decoded.js';
import { fact, keyedFact } from './facts.js';
import type { ParsedFile } from './file.js';
import type { TestDefinition } from './find.js';
import type { Scope } from './scope.js';

/** A parsed piece of a file. In the tree of the whole file, test bodies are only words. */
export interface FileCode {
  readonly tree: Tree;
  /** The text of `tree`, with the map from its offsets to those of the file. */
  readonly decoded: Decoded;
  readonly file: ParsedFile;
  /** The test definition whose body this is, if any. */
  readonly definition?: TestDefinition | undefined;
}

/** A parsed piece of a file, together with the script that is being analysed. */
export interface ScriptCode extends FileCode {
  readonly scope: Scope;
}

/** Returns the code of the whole file. */
export const codeOfFile = fact((file: ParsedFile): FileCode => {
  const { text } = file.source;
  return { tree: file.tree, decoded: verbatim(text, { start: 0, end: text.length }), file, definition: undefined };
});

/**
 * Returns the code of a test's body, or undefined if it exceeds the parser's limits. The tree is kept with the file.
 * Rules are given a separate, short-lived parse of each body, so compare nodes of the two by their offsets.
 */
export const codeOfBody = keyedFact((file: ParsedFile, definition: TestDefinition): FileCode | undefined => {
  try {
    return { tree: parse(definition.body.text), decoded: definition.body, file, definition };
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
});

/**
 * Returns the code that contains the file offset `at`, and the matching offset in its tree. An expansion in a
 * double-quoted body belongs to the file's code, because the shell expands it before the test runs.
 */
export function codeAt(file: ParsedFile, at: number): { readonly code: FileCode; readonly offset: number } {
  const definition = spanContaining(file.definitions, at);
  const piece = definition && spanContaining(definition.body.pieces, at);
  if (definition && piece?.kind === 'text') {
    const code = codeOfBody(file, definition);
    if (code) return { code, offset: piece.at + at - piece.start };
  }
  return { code: codeOfFile(file), offset: at };
}
