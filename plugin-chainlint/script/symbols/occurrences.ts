/**
 * The index of a file's functions, calls and variables, including those in test bodies.
 *
 * It is built lazily, one name at a time: a text search (mentions.ts) finds the name, and the syntax tree says what each
 * match is. A match that the tree cannot explain is kept as `text`, because `eval`, `trap` or a wrapper may still run it.
 */
import { nodesAt } from '../../syntax/locate.js';
import { type Parameter, parameterOf } from '../../syntax/parameters.js';
import { nameOf } from '../../syntax/queries.js';
import { spanContaining } from '../../syntax/search.js';
import type { Call, Command, FunctionDefinition, Tree, Word } from '../../syntax/tree.js';
import { codeAt, type FileCode } from '../code.js';
import { keyedFact } from '../facts.js';
import type { ParsedFile } from '../file.js';
import { mentionsOf } from '../mentions.js';
import { literalOf } from '../words.js';

/** One appearance of a name in a file. */
export type Occurrence = Role & {
  /** The offset in the file. */
  readonly at: number;
  readonly code: FileCode;
  /** The offset in `code.tree`. */
  readonly offset: number;
};

/** What a name is used for, with the innermost command that contains it. */
type Role =
  | { readonly kind: 'function'; readonly command: FunctionDefinition }
  | { readonly kind: 'call'; readonly command: Call }
  /** `name=value`, also as an argument of `export` or `local`; or the variable of a `for` loop. */
  | { readonly kind: 'assignment'; readonly command: Command; readonly word: Word }
  | { readonly kind: 'expansion'; readonly command: Command; readonly parameter: Parameter }
  /** Anything else: an argument, a piece of a longer word, or text in a string or a here-doc. */
  | { readonly kind: 'text'; readonly command: Command | undefined };

/** Returns the occurrences of a name in source order. Comments, titles and `test_description` are left out. */
export const occurrencesOf = keyedFact((file: ParsedFile, name: string): readonly Occurrence[] =>
  mentionsOf(file, name).flatMap((at) => occurrenceAt(file, at, name) ?? []),
);

/** Classifies the `name` that is at the file offset `at`. Returns undefined in a comment or in `test_description`. */
export function occurrenceAt(file: ParsedFile, at: number, name: string): Occurrence | undefined {
  const { code, offset } = codeAt(file, at);
  const role = spanContaining(code.tree.comments, offset) ? undefined : roleAt(code.tree, offset, name);
  return role && Object.assign(role, { at, code, offset });
}

/** The builtins whose arguments may be assignments. */
const DECLARATIONS = ['export', 'local', 'readonly', 'declare', 'typeset'];

function roleAt(tree: Tree, offset: number, name: string): Role | undefined {
  const { text } = tree;
  const { command, word, part } = nodesAt(tree, offset);
  if (command?.kind === 'function') {
    const isWholeName = command.name.start === offset && command.name.end === offset + name.length;
    return isWholeName ? { kind: 'function', command } : { kind: 'text', command };
  }
  if (!command || !word) return { kind: 'text', command };
  const parameter = part && parameterOf(text, part);
  if (parameter?.name === name && offset < (parameter.operand?.start ?? Infinity))
    return { kind: 'expansion', command, parameter };
  if (command.kind !== 'call') {
    const isLoopVariable = command.kind === 'for' && word === command.words[0] && literalOf(text, word) === name;
    return isLoopVariable ? { kind: 'assignment', command, word } : { kind: 'text', command };
  }
  if (word === command.words[0] && literalOf(text, word) === name) return { kind: 'call', command };
  const mayAssign = command.assignments.includes(word) || DECLARATIONS.includes(nameOf(text, command));
  if (mayAssign && word.start === offset && ['=', '+', '['].includes(text.charAt(offset + name.length)))
    return { kind: 'assignment', command, word };
  return text.startsWith('test_description=', word.start) ? undefined : { kind: 'text', command };
}
