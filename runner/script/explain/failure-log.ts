/** Parses a test's failure log, which harness/failure-record.sh writes. All strings here are byte strings. */
import { isDeepStrictEqual } from 'node:util';
import { GAP } from './marks.js';

/** A command's values, each undefined if its variable was unset. */
export type Values = readonly (string | undefined)[];

export interface Frame {
  readonly id: string;
  /** Distinguishes this run of the command from other runs. */
  readonly serial: string;
  readonly values: Values;
}

/** One failure of a command that has probes. */
export interface FailureRecord {
  readonly id: string;
  readonly status: number;
  /** The calls that led to it, starting with the one in the test body. */
  readonly calls: readonly Frame[];
  readonly frame: Frame | undefined;
  /** The values of its variables when it started. */
  readonly values: Values;
  /** The arguments of the failed command. Undefined if they could not be recorded. */
  readonly words: readonly string[] | undefined;
  readonly files: readonly { readonly name: string; readonly content: string }[];
  readonly environment: readonly string[] | undefined;
}

const RECORD = '\0shtest-record\0';
const LOST = '\0shtest-lost\0';
const SECTIONS = /^(.*?)\0shtest-words\0(.*?)\0shtest-environment\0(.*)\0shtest-end\0$/s;

/** Returns the records in order. Parallel writers may mix theirs, so all up to the last damaged one are dropped. */
export function readFailureLog(log: string): FailureRecord[] {
  const records = log.split(RECORD).slice(1).map(recordOf);
  return records.slice(records.lastIndexOf(undefined) + 1).filter((record) => record !== undefined);
}

function recordOf(text: string): FailureRecord | undefined {
  const [, start, words = '', environment = ''] = SECTIONS.exec(text) ?? [];
  if (start === undefined || /\0shtest-(?:end|words)\0/.test(environment)) return undefined;
  const [head = '', ...files] = start.split('\0shtest-file\0');
  const [status, id = '', ended = '', depth, ...rest] = head.split('\0');
  if (rest.length !== 2 * Number(depth) + 3) return undefined;
  const frames = Array.from({ length: Number(depth) + 1 }, (_, index) => frameOf(rest[2 * index], rest[2 * index + 1]));
  const frame = frames.splice(-1).find((last) => last.id === id);
  const values = frame?.values ?? valuesOf(ended);
  // If the command has changed its variables, a word may now name a different file.
  const hasChanged = ended !== '' && !isDeepStrictEqual(values, valuesOf(ended));
  return {
    id,
    status: Number(status),
    calls: frames,
    frame,
    values,
    words: wordsOf(words.split('\0').slice(1, -1)),
    files: files
      .filter((file) => !hasChanged && !file.endsWith(LOST))
      .map((file) => ({ name: file.slice(0, file.indexOf('\0')), content: file.slice(file.indexOf('\0') + 1) })),
    // Without `env -0`, a line that does not look like an assignment continues the previous value.
    environment: environment.endsWith(LOST)
      ? undefined
      : environment.split(environment.includes('\0') ? '\0' : /\n(?=\w+=|$)/),
  };
}

function frameOf(id = '', saved = ''): Frame {
  const comma = saved.indexOf(',');
  return { id, serial: saved.slice(0, comma), values: valuesOf(saved.slice(comma + 1)) };
}

function valuesOf(joined: string): Values {
  return joined
    .split(GAP)
    .slice(1)
    .map((value) => (value === '' ? undefined : value.slice(1)));
}

/**
 * Returns the arguments of the failed command. The wrapper for `test` packs them into one word, after their count.
 */
function wordsOf(words: readonly string[]): readonly string[] | undefined {
  if (words.length !== 1 || !words[0]?.startsWith(GAP)) return words;
  const [, count, ...packed] = words[0].split(GAP);
  return count === String(packed.length) ? packed : undefined;
}
