/** Applies the table of commands and the option parser to a call in the syntax tree. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { valueOf } from '../../script/words.js';
import { Char } from '../../syntax/characters.js';
import { nameOf } from '../../syntax/queries.js';
import type { Call, Word } from '../../syntax/tree.js';
import type { CommandInfo, OptionRole, WrapperStatus } from './info.js';
import { optionSpecs, parseArguments, type ParsedOption } from './options.js';
import { commandInfo, programName } from './table.js';
import { firstOperandRun } from './wrappers.js';

/** A command with its arguments parsed. */
export interface Invocation {
  /** The command's name, without quotes or a directory. */
  readonly name: string;
  /** The command's entry in the table. Empty if the table has none. */
  readonly info: CommandInfo;
  /** The command's name, then its arguments. An option's `index` refers to this array and to `values`. */
  readonly words: readonly Word[];
  /** Each word without its quotes, with a `HOLE` for each expansion. */
  readonly values: readonly string[];
  readonly options: readonly ParsedOption[];
  readonly operands: readonly Word[];
  /** Whether the first argument is a `!` that inverts the command's result. */
  readonly negated: boolean;
  /** The entries of the wrappers that stand before the command, outermost first. */
  readonly wrappers: readonly CommandInfo[];
}

/** Pass this to `innerInvocation` to skip every kind of wrapper. */
export const ANY_WRAPPER: readonly WrapperStatus[] = ['same', 'inverted', 'expected', 'ignored', 'combined'];

const UNKNOWN: CommandInfo = {};

/** Parses a command's name and arguments. `info` replaces the entry that the name would select. */
export function parseInvocation(text: ByteString, words: readonly Word[], info?: CommandInfo): Invocation {
  const values = words.map((word) => valueOf(text, word));
  return invocationFrom(words, values, [], info);
}

/**
 * Parses the command that a call finally runs: for `env A=1 timeout 5 grep x`, the `grep`.
 * It goes past a wrapper only if that wrapper's status follows from the command's in one of the given ways.
 */
export function innerInvocation(
  text: ByteString,
  { words }: Call,
  through: readonly WrapperStatus[] = ['same'],
): Invocation {
  const values = words.map((word) => valueOf(text, word));
  const wrappers: CommandInfo[] = [];
  let start = 0;
  for (;;) {
    const info = commandInfo(programName(values[start] ?? ''));
    const isPassed = info?.runs?.kind === 'command' && through.includes(info.runs.status);
    const inner = isPassed ? firstOperandRun(info, values, start + 1) : undefined;
    if (!info || inner === undefined) return invocationFrom(words.slice(start), values.slice(start), wrappers);
    wrappers.push(info);
    start = inner;
  }
}

/** A quick check to make before `parseInvocation`. Returns false if no unquoted option of a call can have this role. */
export function mayHaveOption(text: ByteString, call: Call, role: OptionRole): boolean {
  return call.words.some(({ start, end, parts }) => {
    if (text.charCodeAt(start) !== Char.Minus) return false;
    if (parts.length > 0 || text.charCodeAt(start + 1) === Char.Minus) return true;
    const specs = optionSpecs(commandInfo(nameOf(text, call)) ?? UNKNOWN);
    for (let at = start + 1; at < end; at++) if (specs.get(`-${text.charAt(at)}`)?.role === role) return true;
    return false;
  });
}

function invocationFrom(
  words: readonly Word[],
  values: readonly string[],
  wrappers: readonly CommandInfo[],
  given?: CommandInfo,
): Invocation {
  const name = programName(values[0] ?? '');
  const info = given ?? commandInfo(name) ?? UNKNOWN;
  const negated = info.takesNegation === true && values[1] === '!';
  const parsed = parseArguments(info, values, negated ? 2 : 1);
  const operands = parsed.operands.map((index) => words[index]).filter((word) => word !== undefined);
  return { name, info, words, values, options: parsed.options, operands, negated, wrappers };
}
