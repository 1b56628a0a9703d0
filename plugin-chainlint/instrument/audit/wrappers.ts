/** Works out, from the table of commands, whether a command line runs one of its words as a program. */
import type { WordUse } from '../../../runner/language/interception.js';
import { hasOption, parseArguments } from '../../analysis/commands/options.js';
import { commandInfo, programName } from '../../analysis/commands/table.js';
import { type ArgumentRange, wrappedCommands } from '../../analysis/commands/wrappers.js';

/** Returns what the command in `range` does with the word at `index`. `words` are as the shell has expanded them. */
export function useOfWord(
  words: readonly string[],
  index: number,
  range: ArgumentRange = { start: 0, end: words.length },
): WordUse {
  const command = programName(words[range.start] ?? '');
  const info = commandInfo(command);
  const isInterpreter = info?.runs?.kind === 'script';
  const inner = wrappedCommands(words, range).find(({ start, end }) => start <= index && index < end);
  if (inner?.start === index) return { kind: 'call', start: isInterpreter ? range.start : index };
  if (inner) return isInterpreter ? { kind: 'unknown', command } : useOfWord(words, index, inner);
  if (!info) return { kind: 'unknown', command };
  const onlyInforms = hasOption(parseArguments(info, words.slice(0, range.end), range.start + 1), 'informs');
  return !info.runs || info.runs.kind === 'clauses' || onlyInforms ? { kind: 'data' } : { kind: 'unknown', command };
}
