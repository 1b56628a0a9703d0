/** Works out the path that a `.` command is given, without running anything. */
import { asBytes, type ByteString } from '../../runner/text/bytes.js';
import { type Parameter, parameterOf } from '../syntax/parameters.js';
import { nameOf, textOf } from '../syntax/queries.js';
import type { Command, List, Part, Tree, Word } from '../syntax/tree.js';
import { decodeWord } from './decode.js';
import { HOLE } from './decoded.js';
import { fact } from './facts.js';

/** The directory that a relative path starts from: the script's, the test library's, or that of the file with the `.`. */
export type Base = 'script' | 'library' | 'file';

export interface SourcedPath {
  readonly base: Base;
  /** If it is absolute, the base does not matter. */
  readonly path: ByteString;
}

/** The variables whose value is a known directory. A script runs in its own directory. */
const DIRECTORY_VARIABLES = new Map<string, Base>([
  ['PWD', 'script'],
  ['SHARNESS_TEST_DIRECTORY', 'script'],
  ['TEST_DIRECTORY', 'library'],
  ['SHARNESS_SRCDIR', 'library'],
  ['SHARNESS_TEST_SRCDIR', 'library'],
]);

/** The parameters whose value is a file in a known directory. */
const FILE_VARIABLES = new Map<string, Base>([
  ['0', 'script'],
  ['BASH_SOURCE', 'file'],
]);

/** How many assignments are followed for one path. */
const MAX_INDIRECTIONS = 4;

/** Returns the path that a word expands to, or undefined if that is only known at run time. */
export function pathOf(tree: Tree, word: Word, indirections = 0): SourcedPath | undefined {
  const value = decodeWord(tree.text, word).text;
  const expansions = word.parts.length > 0 ? expansionsIn(word.parts) : [];
  const expansion = expansions[0];
  if (!expansion) return /^~|[*?]/.test(value) ? undefined : { base: 'script', path: value };
  if (expansions.length > 1 || !value.startsWith(HOLE)) return undefined;
  const head =
    expansion.kind === 'substitution'
      ? printedPath(tree, expansion.list, indirections)
      : pathInParameter(tree, expansion, indirections);
  return head && { base: head.base, path: asBytes(head.path + value.slice(HOLE.length)) };
}

function expansionsIn(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => {
    if (part.kind === 'double') return expansionsIn(part.parts);
    return part.kind === 'single' || part.kind === 'ansi' || part.kind === 'escape' ? [] : part;
  });
}

function directory(base: Base | undefined): SourcedPath | undefined {
  return base && { base, path: asBytes('.') };
}

/** Evaluates `$name` and `${0%/*}`. */
function pathInParameter(tree: Tree, part: Part, indirections: number): SourcedPath | undefined {
  const parameter = scalarOf(tree.text, part);
  if (!parameter) return undefined;
  const { name, operator, operand } = parameter;
  if (operand)
    return operator === '%' && textOf(tree.text, operand) === '/*' ? directory(FILE_VARIABLES.get(name)) : undefined;
  const value =
    indirections < MAX_INDIRECTIONS && tree.text.includes(`${name}=`) ? constantsOf(tree).get(name) : undefined;
  const assigned = value && value.end <= part.start ? pathOf(tree, value, indirections + 1) : undefined;
  return assigned ?? directory(DIRECTORY_VARIABLES.get(name));
}

/** Returns the parameter that a part expands, unless it takes a length, is indirect, or has a subscript other than 0. */
function scalarOf(text: ByteString, part: Part): Parameter | undefined {
  const parameter = parameterOf(text, part);
  const isScalar = parameter?.prefix === '' && (!parameter.subscript || textOf(text, parameter.subscript) === '0');
  return isScalar ? parameter : undefined;
}

/** Evaluates `$(pwd)`, `$(dirname "$0")` and `$(cd DIRECTORY && pwd)`. */
function printedPath(tree: Tree, { pipelines }: List, indirections: number): SourcedPath | undefined {
  const { text } = tree;
  const commands = pipelines.flatMap((pipeline) => pipeline.commands);
  const operand = commands[0] && onlyOperand(text, commands[0]);
  switch (commands.map((command) => nameOf(text, command)).join(' ')) {
    case 'pwd':
      return directory('script');
    case 'dirname':
      return operand && directory(baseOfFile(text, operand));
    case 'cd pwd':
      return operand && pathOf(tree, operand, indirections);
    default:
      return undefined;
  }
}

function onlyOperand(text: ByteString, command: Command): Word | undefined {
  const words = command.kind === 'call' ? command.words.slice(1) : [];
  const [operand, another] = words.filter((word) => text[word.start] !== '-');
  return another ? undefined : operand;
}

/** Returns the directory of a word that is only `$0` or `$BASH_SOURCE`. */
function baseOfFile(text: ByteString, word: Word): Base | undefined {
  const [expansion] = expansionsIn(word.parts);
  const parameter = expansion && decodeWord(text, word).text === HOLE ? scalarOf(text, expansion) : undefined;
  return parameter && !parameter.operand ? FILE_VARIABLES.get(parameter.name) : undefined;
}

/** Returns the value of each variable that a file assigns exactly once, at its top level. */
const constantsOf = fact(({ text, calls }: Tree): ReadonlyMap<string, Word | undefined> => {
  const values = new Map<string, Word | undefined>();
  for (const { assignments, words, list } of calls) {
    for (const word of assignments) {
      const equals = text.indexOf('=', word.start);
      const name = text.slice(word.start, equals);
      const isConstant = !values.has(name) && !list.parent && words.length === 0;
      values.set(name, isConstant ? { ...word, start: equals + 1 } : undefined);
    }
  }
  return values;
});
