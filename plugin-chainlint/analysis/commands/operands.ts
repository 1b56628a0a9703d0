/** Divides the operands of a command into its pattern or program, and its files. */
import { HOLE } from '../../script/decoded.js';
import type { Word } from '../../syntax/tree.js';
import type { Invocation } from './invocation.js';
import { hasOption } from './options.js';

export interface Inputs {
  /** The patterns of a search, or the program of a command such as `jq`. Each expansion is a `HOLE`. */
  readonly patterns: readonly string[];
  /** The operands that name files. */
  readonly files: readonly Word[];
  /** What the command reads. Undefined if it reads nothing, as with `--help`, or if the table does not say. */
  readonly source: 'files' | 'stdin' | 'directory' | undefined;
}

/** Returns what a command reads. It must be one whose operands are `search`, `program`, `read` or `compare`. */
export function inputsOf(invocation: Invocation): Inputs {
  const { info, options, operands, words, values } = invocation;
  const takesPattern = info.operands === 'search' || info.operands === 'program';
  const first = takesPattern && !hasOption(invocation, 'pattern', 'patternFile') ? operands[0] : undefined;
  const patterns = first
    ? [values[words.indexOf(first)] ?? '']
    : options.flatMap(({ role, value }) => (role === 'pattern' && value !== undefined ? value : []));
  const files = first ? operands.slice(1) : operands;
  const fallback = hasOption(invocation, 'recursive') ? 'directory' : info.defaultInput;
  return {
    patterns,
    files,
    source: hasOption(invocation, 'informs') ? undefined : files.length > 0 ? 'files' : fallback,
  };
}

/**
 * Returns whether a call has an option that the table does not list. If that option takes a value, the value has been
 * mistaken for an operand.
 */
export function hasUnknownOption({ options }: Invocation): boolean {
  return options.some(({ name, role, value }) => role === undefined && (value === undefined || name.includes(HOLE)));
}

/** Returns the two files that a command compares. Undefined if an option may change what is compared. */
export function comparedFiles(invocation: Invocation): readonly [Word, Word] | undefined {
  const [first, second, third] = invocation.operands;
  if (invocation.info.operands !== 'compare' || !first || !second || third) return undefined;
  const isPlain = !hasUnknownOption(invocation) && !hasOption(invocation, 'selectsFiles', 'ignoresMissing', 'informs');
  return isPlain ? [first, second] : undefined;
}
