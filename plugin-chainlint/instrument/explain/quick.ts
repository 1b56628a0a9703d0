/**
 * Finds quick commands: those that end at once and change none of their variables. They need no frame and no
 * message.
 */
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Part, Pipeline, Tree } from '../../syntax/tree.js';
import { isRepeatable } from './variables.js';

export const QUICK_COMMANDS = [':', 'true', 'false', 'test', '[', 'echo', 'printf', 'cd', 'read'];

/** Returns whether a pipeline is quick, provided that no function replaces these commands and no file is a FIFO. */
export function isQuick({ text }: Tree, pipeline: Pipeline): boolean {
  const call = pipeline.commands[0];
  if (pipeline.commands.length > 1 || call.kind !== 'call') return false;
  // `time` and `coproc` stand before it too.
  if (call.start > pipeline.start && text.slice(pipeline.start, call.start).trim() !== '!') return false;
  const { assignments, words, redirects } = call;
  const name = nameOf(text, call);
  if (name === '' && redirects.length === 0)
    return assignments.every(({ parts }) => !runsCommand(parts)) && !/\$\{?\?/.test(textOf(text, call));
  if (name === 'read') {
    if (!/^[^$`]*[^<]<[^<&$`][^$`]*$/.test(textOf(text, call)) || textOf(text, call).includes('/dev/')) return false;
  } else if (assignments.length > 0 || (name !== '' && !QUICK_COMMANDS.includes(name))) return false;
  // A new file could match a pattern, when that is expanded again to be shown.
  if ((name === 'test' || name === '[') && redirects.length > 0) return false;
  if (name === 'printf' && words[1] && text.startsWith('-v', words[1].start)) return false;
  return (
    words.every((word) => isRepeatable(text, word)) &&
    redirects.every(({ heredoc, target }) => !heredoc && isRepeatable(text, target))
  );
}

function runsCommand(parts: readonly Part[]): boolean {
  return parts.some((part) => part.kind === 'substitution' || ('parts' in part && runsCommand(part.parts)));
}
