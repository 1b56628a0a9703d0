/** What came of running a test once on a copy. */
import { decodeByteString } from '../text/decode.js';
import { commandText } from '../text/quote.js';
import type { Message } from '../script/protocol/messages.js';
import type { Target } from './work-directory.js';
import { SEPARATOR } from './shims.js';

export interface Call {
  readonly route: string;
  /** A byte string: the program as it was named to shtest, the command's own name if a detour led to it, and the arguments. */
  readonly words: string;
}

export interface Trial {
  /** `refused` is for a test that was kept from signalling an older process. */
  readonly outcome: 'passed' | 'failed' | 'timed out' | 'refused';
  readonly calls: readonly Call[];
  /** The call that crashed before the test ended. */
  readonly crashed: Call | undefined;
  /** What was built at run time and given to `eval`. */
  readonly evaluated: readonly Buffer[];
  readonly ms: number;
}

export function trialOf(messages: readonly Message[], timedOut: boolean, ms: number): Trial {
  const end = messages.findIndex(isVerdict);
  const own = end < 0 ? messages : messages.slice(0, end + 1);
  const noted = own.flatMap((message) =>
    message.kind === 'called' ? { ...message, words: message.words.toString('latin1') } : [],
  );
  const refused = own.some((message) => message.kind === 'signal' && message.name === 'kill');
  const passed = end >= 0 && !own.some(isFailure);
  return {
    outcome: timedOut ? 'timed out' : refused ? 'refused' : passed ? 'passed' : 'failed',
    calls: noted.filter(({ crashed }) => !crashed),
    crashed: noted.find(({ crashed }) => crashed),
    evaluated: own.flatMap((message) => (message.kind === 'evaluates' ? [message.code] : [])),
    ms,
  };
}

function isVerdict({ kind }: Message): boolean {
  return kind === 'passed' || kind === 'cleaned' || kind === 'verdict';
}

function isFailure(message: Message): boolean {
  if (message.kind === 'ran' || message.kind === 'cleaned') return message.status !== 0;
  if (message.kind === 'verdict') return message.verdict !== 'pass' || message.cleanup !== 0;
  return ['bug', 'bail', 'unsound', 'signal'].includes(message.kind);
}

/** Aims at one of the calls by what `wanted` says of it, so that the order of other calls does not matter. */
export function targetFor(calls: readonly Call[], index: number, wanted: Omit<Target, 'turn'>): Target {
  const fits = ({ route, words }: Call): boolean =>
    (route === wanted.route || (wanted.orBelow === true && route.startsWith(`${wanted.route}.`))) &&
    words === (wanted.words ?? words);
  return { ...wanted, turn: calls.slice(0, index + 1).filter(fits).length };
}

export function programCalled({ words }: Call): string {
  return decodeByteString(words.split(SEPARATOR, 1).join());
}

/** Whether neither PATH nor a variable led it to the shim. */
export function needsDetour({ words }: Call): boolean {
  return words.split(SEPARATOR, 2)[1] !== '';
}

export function textOfCall(call: Call): string {
  const [program, command, ...args] = decodeByteString(call.words).split(SEPARATOR);
  return `${command || program} ${commandText(args)}`.trimEnd();
}
