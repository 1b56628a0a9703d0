/** Finds the commands that can have caused an error message. */
import type { ErrorMessage } from '../../../runner/language/errors.js';
import { bytesOf } from '../../../runner/text/bytes.js';
import { BUILT_IN_FUNCTIONS } from '../../script/built-in.js';
import { HOLE } from '../../script/decoded.js';
import { matcherOf, valueOf } from '../../script/words.js';
import { commandInfo, programName } from '../commands/table.js';
import { inputFileRedirect } from '../files/redirects.js';
import type { ReachedCall } from './reached-calls.js';

export interface ErrorSource {
  readonly reached: ReachedCall;
  /** Whether the command itself is missing or cannot be run. Otherwise it ran, or its input could not be opened. */
  readonly isMissing: boolean;
}

/**
 * Returns those of `calls` that can have printed a message. There are none if the message is only text that some
 * command printed. A command whose name comes from a variable is a source only if no other command is.
 */
export function sourcesOf(error: ErrorMessage, calls: readonly ReachedCall[]): ErrorSource[] {
  if (calls.some((reached) => printsText(reached, error))) return [];
  const sources = calls.flatMap((reached) => {
    if (failedToStart(reached, error)) return { reached, isMissing: true };
    return failedWhileRunning(reached, error) ? { reached, isMissing: false } : [];
  });
  const named = sources.filter(({ reached, isMissing }) => !isMissing || !hasComputedName(reached));
  return named.length > 0 ? named : sources;
}

/**
 * Returns whether a message may be ordinary output of one of `calls`, as the commit title "grep: add an option" is. The
 * message must name no file and not be the shell's, and a command other than `source` must print unknown text.
 */
export function mayBeOutput(
  { program, kind }: ErrorMessage,
  source: ReachedCall,
  calls: readonly ReachedCall[],
): boolean {
  if (kind !== 'other' || program === 'test') return false;
  return calls.some(
    (each) =>
      each !== source &&
      each.showsOutput &&
      (runsUnknownProgram(each) || each.invocation.info.defaultInput !== undefined),
  );
}

/** Returns whether a call runs a program or a script whose output may be anything. */
export function runsUnknownProgram({ isHelper, invocation: { name, info } }: ReachedCall): boolean {
  if (isHelper || BUILT_IN_FUNCTIONS.includes(name)) return false;
  return info.runs ? info.origin === undefined : !commandInfo(name);
}

export function hasComputedName({ invocation }: ReachedCall): boolean {
  return invocation.values[0]?.includes(HOLE) === true;
}

/** Returns whether the file that a message is about is written out in a call, without any expansion. */
export function namesFileLiterally({ invocation }: ReachedCall, { kind, subject }: ErrorMessage): boolean {
  return (
    kind === 'file' && invocation.values.some((value) => !value.includes(HOLE) && namesSubject(value, subject, kind))
  );
}

/** Returns whether a call is an `echo` or the like whose arguments spell out the message. */
function printsText({ invocation: { info, values } }: ReachedCall, { program, text, subject }: ErrorMessage): boolean {
  if (!info.printsArguments) return false;
  const printed = values.slice(1).join(' ');
  return program === undefined ? printed.includes(`: ${bytesOf(subject)}: `) : printed.includes(bytesOf(text));
}

function failedToStart({ invocation, isHelper }: ReachedCall, { program, kind, subject }: ErrorMessage): boolean {
  const { values, wrappers, info } = invocation;
  if (isHelper || info.origin === 'shell' || kind === 'other') return false;
  if (program !== undefined && !wrappers.some((wrapper) => wrapper === commandInfo(program))) return false;
  // The shell reports a problem with a file only for a command whose name is a path.
  if (program === undefined && kind === 'file' && (!subject.includes('/') || /^can\S+ open /.test(subject)))
    return false;
  return namesSubject(values[0] ?? '', subject, kind);
}

function failedWhileRunning({ code, call, invocation, isHelper }: ReachedCall, error: ErrorMessage): boolean {
  const { text } = code.tree;
  const { program, kind, subject } = error;
  if (program === undefined) {
    const input = kind === 'file' ? inputFileRedirect(text, call.redirects) : undefined;
    return input !== undefined && namesSubject(valueOf(text, input.target), subject, kind);
  }
  if (isHelper || !mayPrintAs(invocation, program)) return false;
  return kind !== 'file' || invocation.values.slice(1).some((value) => namesSubject(value, subject, kind));
}

/** Returns whether a command's messages may start with `program`. Those of `test_cmp` and `egrep` have another name. */
function mayPrintAs({ name, info }: ReachedCall['invocation'], program: string): boolean {
  const other = commandInfo(programName(program));
  if (name === program || info === other) return true;
  return (info.operands === 'search' || info.operands === 'compare') && info.operands === other?.operands;
}

/** Returns whether a word, with a `HOLE` for each expansion, may be the command or the file that a message names. */
export function namesSubject(value: string, subject: string, kind: ErrorMessage['kind']): boolean {
  const bytes = bytesOf(subject);
  return matcherOf(value)(bytes) || (kind === 'file' && matcherOf(`${HOLE} ${value}`)(bytes));
}
