/** Reads the result of one experiment, which is one run of a test from its checkpoint. */
import type { RerunResult } from '../checkpoint/checkpoint.js';
import { decodeByteString } from '../text/decode.js';
import { commandText } from '../text/quote.js';
import { SEPARATOR } from './shims.js';
import type { Target } from './work-directory.js';

/** A call of a program under test. */
export interface Call {
  readonly callPath: string;
  /**
   * A byte string with these words, separated by `SEPARATOR`: the program as it was named to shtest; the command's own
   * name, or nothing if PATH or a variable led to the shim; and the arguments.
   */
  readonly words: string;
}

/** A command that has a program under test among its arguments. All strings are byte strings. */
export interface Mention {
  /** Identifies the command in later experiments, even if some of its arguments differ. */
  readonly key: string;
  readonly words: readonly string[];
  /** The indexes of the words that name a program. A negative one is a word that only contains a program's path. */
  readonly indexes: readonly number[];
}

export interface Trial extends Pick<RerunResult, 'outcome' | 'ms'> {
  readonly calls: readonly Call[];
  /** The call that was made to crash, if that happened before the test ended. */
  readonly crashed: Call | undefined;
  /** The code that was built at run time and given to `eval`. */
  readonly evaluated: readonly Buffer[];
  readonly mentions: readonly Mention[];
}

export function trialOf({ outcome, messages, ms }: RerunResult): Trial {
  const calls = messages.flatMap((message) =>
    message.kind === 'called' ? { ...message, words: message.words.toString('latin1') } : [],
  );
  const mentions = messages.flatMap((message) =>
    message.kind === 'mentions'
      ? {
          key: message.key.toString('latin1'),
          words: message.words.toString('latin1').split(SEPARATOR).slice(0, -1),
          indexes: message.indexes.trim().split(' ').map(Number),
        }
      : [],
  );
  return {
    outcome,
    calls: calls.filter(({ crashed }) => !crashed),
    crashed: calls.find(({ crashed }) => crashed),
    evaluated: messages.flatMap((message) => (message.kind === 'evaluates' ? [message.code] : [])),
    mentions,
    ms,
  };
}

/** Returns the target for `calls[index]`. Only calls that match `wanted` are counted, so others may change order. */
export function targetFor(calls: readonly Call[], index: number, wanted: Omit<Target, 'turn'>): Target {
  const matches = ({ callPath, words }: Call): boolean =>
    (callPath === wanted.callPath || (wanted.orBelow === true && callPath.startsWith(`${wanted.callPath}.`))) &&
    words === (wanted.words ?? words);
  return { ...wanted, turn: calls.slice(0, index + 1).filter(matches).length };
}

/** Returns the program of a call, as it was named to shtest. */
export function programCalled({ words }: Call): string {
  return decodeByteString(words.split(SEPARATOR, 1).join());
}

/** Returns whether a call reached its shim only because the calling code was instrumented. */
export function needsInstrumentation({ words }: Call): boolean {
  return words.split(SEPARATOR, 2)[1] !== '';
}

/** Returns a call as a command line. */
export function textOfCall(call: Call): string {
  const [program, command, ...args] = decodeByteString(call.words).split(SEPARATOR);
  return `${command || program} ${commandText(args)}`.trimEnd();
}
