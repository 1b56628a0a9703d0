/** Finds the commands that a wrapper such as `env`, `xargs`, `find` or an interpreter runs. */
import type { CommandInfo } from './info.js';
import { hasOption, parseArguments } from './options.js';
import { commandInfo, programName } from './table.js';

/** Part of a command line: the index of a command's name, and the index just past its last argument. */
export interface ArgumentRange {
  readonly start: number;
  readonly end: number;
}

/**
 * Returns the commands that the command in `range` runs directly. For an interpreter, that is its script.
 * `argv` is a whole command line, without shell quoting.
 */
export function wrappedCommands(
  argv: readonly string[],
  range: ArgumentRange = { start: 0, end: argv.length },
): ArgumentRange[] {
  const info = commandInfo(programName(argv[range.start] ?? ''));
  const args = argv.slice(0, range.end);
  if (info?.runs?.kind === 'clauses') return clausesOf(info.runs.markers, args, range.start + 1);
  const start = info && firstOperandRun(info, args, range.start + 1);
  return start === undefined ? [] : [{ start, end: range.end }];
}

/** Returns the index of the name of every command that a command line runs, at any depth. The first is 0. */
export function commandStarts(argv: readonly string[]): number[] {
  const ranges = argv.length > 0 ? [{ start: 0, end: argv.length }] : [];
  for (const range of ranges) ranges.push(...wrappedCommands(argv, range));
  return ranges.map(({ start }) => start).sort((a, b) => a - b);
}

/** Returns the index of the operand that names the command or the script to run, if there is one. */
export function firstOperandRun(info: CommandInfo, args: readonly string[], from: number): number | undefined {
  const { runs } = info;
  if (runs?.kind !== 'command' && runs?.kind !== 'script') return undefined;
  const parsed = parseArguments(info, args, from);
  if (hasOption(parsed, 'informs', 'code')) return undefined;
  if (runs.kind === 'script') return parsed.operands.slice(0, 1).find((index) => args[index] !== '-');
  return parsed.operands.slice(runs.skip).find((index) => !runs.assignments || !/^\S*=/.test(args[index] ?? ''));
}

function clausesOf(markers: readonly string[], args: readonly string[], from: number): ArgumentRange[] {
  const endsClause = (index: number): boolean =>
    args[index] === ';' || (args[index] === '+' && args[index - 1] === '{}');
  const clauses: ArgumentRange[] = [];
  for (let index = from; index < args.length; index++) {
    if (!markers.includes(args[index] ?? '')) continue;
    const start = ++index;
    while (index < args.length && !endsClause(index)) index++;
    if (index > start) clauses.push({ start, end: index });
  }
  return clauses;
}
