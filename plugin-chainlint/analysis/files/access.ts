/** What one command does with the files that it names, according to its redirections and the table of commands. */
import type { ByteString } from '../../../runner/text/bytes.js';
import type { Call, Compound, Redirect, Word } from '../../syntax/tree.js';
import { ANY_WRAPPER, innerInvocation, type Invocation } from '../commands/invocation.js';
import { hasUnknownOption, inputsOf } from '../commands/operands.js';
import { hasOption } from '../commands/options.js';
import { redirectionOf } from './redirects.js';

export type AccessKind =
  | 'read'
  /** By `>`. */
  | 'overwrite'
  /** By `>>`. */
  | 'append'
  /** By the command itself, as `cp` and `touch` do. */
  | 'write'
  | 'remove'
  /** Checks only that the file exists, or what type it has. */
  | 'inspect'
  /** The command does not take the word as a file: it is a message or a pattern, for example. */
  | 'text'
  /** The command may do anything with it. */
  | 'unknown';

/** A word, and the command that it belongs to. */
export interface CommandWord {
  readonly command: Call | Compound;
  readonly word: Word;
  /** The redirection whose target the word is. */
  readonly redirect: Redirect | undefined;
}

export interface FileAccess extends CommandWord {
  readonly kind: AccessKind;
  /** For an argument: the command that finally receives it, after any wrappers. */
  readonly invocation: Invocation | undefined;
}

/** The most words that a command may have to be parsed here. It is parsed again for each word that is looked up. */
const MAX_WORDS = 200;

/** Returns what a command does with the file that one of its words names. */
export function accessOf(text: ByteString, { command, word, redirect }: CommandWord): FileAccess {
  const isArgument = !redirect && command.kind === 'call' && command.words.length <= MAX_WORDS;
  const invocation = isArgument ? innerInvocation(text, command, ANY_WRAPPER) : undefined;
  const kind = redirect ? kindOfRedirect(text, redirect) : invocation ? kindOfArgument(invocation, word) : 'unknown';
  return { command, word, redirect, kind, invocation };
}

/** Returns the words that name files which a call is known to read: its arguments, then its redirections. */
export function filesReadBy(text: string, call: Call, invocation: Invocation): Word[] {
  if (call.words.length > MAX_WORDS) return [];
  return [
    ...invocation.operands.filter((word) => kindOfArgument(invocation, word) === 'read'),
    ...call.redirects.flatMap((redirect) => (kindOfRedirect(text, redirect) === 'read' ? redirect.target : [])),
  ];
}

function kindOfRedirect(text: string, redirect: Redirect): AccessKind {
  const { mode } = redirectionOf(text, redirect);
  return mode === 'update' || mode === 'duplicate' ? 'unknown' : mode;
}

function kindOfArgument(invocation: Invocation, word: Word): AccessKind {
  const { info, words, options, operands } = invocation;
  const index = words.indexOf(word);
  if (index < 1 || !info.operands) return 'unknown';
  const role = options.find(({ valueIndex }) => valueIndex === index)?.role;
  if (role === 'output') return 'write';
  if (role === 'patternFile') return 'read';
  if (!operands.includes(word)) return hasUnknownOption(invocation) ? 'unknown' : 'text';
  switch (info.operands) {
    case 'search':
    case 'program':
      if (!inputsOf(invocation).files.includes(word)) return 'text';
      return hasOption(invocation, 'inPlace') ? 'write' : 'read';
    case 'compare':
      return 'read';
    case 'copy':
      return word === operands.at(-1) && operands.length > 1 && !hasOption(invocation, 'output') ? 'write' : 'read';
    case 'convert':
    case 'link':
      return 'unknown';
    default:
      return info.operands;
  }
}
