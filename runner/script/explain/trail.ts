/** Reads what harness/witness.sh wrote during one test. Strings here have one character for each byte. */
import { isDeepStrictEqual } from 'node:util';
import { GAP } from './marks.js';

/** A command's values, each undefined if its variable was unset. */
export type Values = readonly (string | undefined)[];

export interface Hold {
  readonly id: string;
  /** Tells this run of the command from others. */
  readonly serial: string;
  readonly values: Values;
}

/** One failure of a command that has probes. */
export interface Witness {
  readonly id: string;
  readonly status: number;
  /** The calls that led to it, from the body in. */
  readonly calls: readonly Hold[];
  readonly hold: Hold | undefined;
  /** As it started. */
  readonly values: Values;
  /** Undefined if they were lost. */
  readonly words: readonly string[] | undefined;
  readonly files: readonly { readonly name: string; readonly content: string }[];
  readonly environment: readonly string[] | undefined;
}

const RECORD = '\0shtest-record\0';
const LOST = '\0shtest-lost\0';
const SECTIONS = /^(.*?)\0shtest-words\0(.*?)\0shtest-environment\0(.*)\0shtest-end\0$/s;

/** In order. Records that were written side by side may be mixed, so none counts that came before a damaged one. */
export function readTrail(trail: string): Witness[] {
  const witnesses = trail.split(RECORD).slice(1).map(witnessOf);
  return witnesses.slice(witnesses.lastIndexOf(undefined) + 1).filter((witness) => witness !== undefined);
}

function witnessOf(record: string): Witness | undefined {
  const [, start, words = '', environment = ''] = SECTIONS.exec(record) ?? [];
  if (start === undefined || /\0shtest-(?:end|words)\0/.test(environment)) return undefined;
  const [head = '', ...files] = start.split('\0shtest-file\0');
  const [status, id = '', ended = '', depth, ...rest] = head.split('\0');
  if (rest.length !== 2 * Number(depth) + 3) return undefined;
  const holds = Array.from({ length: Number(depth) + 1 }, (_, index) => holdOf(rest[2 * index], rest[2 * index + 1]));
  const hold = holds.splice(-1).find((last) => last.id === id);
  const values = hold?.values ?? valuesOf(ended);
  // If the command has changed its variables, a file's name may now mean another.
  const hasChanged = ended !== '' && !isDeepStrictEqual(values, valuesOf(ended));
  return {
    id,
    status: Number(status),
    calls: holds,
    hold,
    values,
    words: wordsOf(words.split('\0').slice(1, -1)),
    files: files
      .filter((file) => !hasChanged && !file.endsWith(LOST))
      .map((file) => ({ name: file.slice(0, file.indexOf('\0')), content: file.slice(file.indexOf('\0') + 1) })),
    // Without `env -0`, a line that looks like no assignment goes on with the last value.
    environment: environment.endsWith(LOST)
      ? undefined
      : environment.split(environment.includes('\0') ? '\0' : /\n(?=\w+=|$)/),
  };
}

function holdOf(id = '', held = ''): Hold {
  const comma = held.indexOf(',');
  return { id, serial: held.slice(0, comma), values: valuesOf(held.slice(comma + 1)) };
}

function valuesOf(joined: string): Values {
  return joined
    .split(GAP)
    .slice(1)
    .map((value) => (value === '' ? undefined : value.slice(1)));
}

/** A stand-in for `test` has packed them into one, after their number. */
function wordsOf(words: readonly string[]): readonly string[] | undefined {
  if (words.length !== 1 || !words[0]?.startsWith(GAP)) return words;
  const [, count, ...packed] = words[0].split(GAP);
  return count === String(packed.length) ? packed : undefined;
}
