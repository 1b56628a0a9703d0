/**
 * Finds quick commands: those that end at once and change none of their variables. They need no frame and no
 * message.
 */
import { commandsWhere } from '../../analysis/commands/table.js';
import { inputFileRedirect } from '../../analysis/files/redirects.js';
import { infoOf, isCondition } from '../../analysis/status/calls.js';
import { prefixOf } from '../../analysis/status/chains.js';
import { literalOf } from '../../script/words.js';
import { parameterOf } from '../../syntax/parameters.js';
import { nameOf } from '../../syntax/queries.js';
import type { Call, Part, Pipeline, Tree } from '../../syntax/tree.js';
import { isRepeatable } from './variables.js';

export const QUICK_COMMANDS = commandsWhere(({ quick, origin }) => quick && origin === 'shell');

/** Returns whether a pipeline is quick, provided that no function replaces these commands and no file is a FIFO. */
export function isQuick({ text }: Tree, pipeline: Pipeline): boolean {
  const call = pipeline.commands[0];
  if (pipeline.commands.length > 1 || call.kind !== 'call') return false;
  // Text before the command may be `!`, but also `time` or `coproc`, which are not quick.
  if (call.start > pipeline.start && prefixOf(text, pipeline) !== '!') return false;
  const { assignments, words, redirects } = call;
  if (words.length + redirects.length === 0) return !assignments.some(({ parts }) => usesStatus(text, parts));
  const info = infoOf(text, call);
  if (words.length > 0 && !(info.quick && info.origin === 'shell')) return false;
  if (info.defaultInput === 'stdin' ? !readsNamedFile(text, call) : assignments.length > 0) return false;
  // A redirection may create a file, which could match a glob when the words are expanded again for the report.
  if (isCondition(info) && redirects.length > 0) return false;
  // `printf -v` sets a variable.
  if (words[1] && text.startsWith('-v', words[1].start) && nameOf(text, call) === 'printf') return false;
  return (
    words.every((word) => isRepeatable(text, word)) &&
    redirects.every(({ heredoc, target }) => !heredoc && isRepeatable(text, target))
  );
}

/** Returns whether a call has no expansion, and takes its input from a file that is not a device. */
function readsNamedFile(text: Tree['text'], { assignments, words, redirects }: Call): boolean {
  const all = [...assignments, ...words, ...redirects.map(({ target }) => target)];
  const isPlain = all.every((word) => literalOf(text, word)?.includes('/dev/') === false);
  return isPlain && inputFileRedirect(text, redirects) !== undefined;
}

/** Returns whether the parts of a word read `$?`, or run a command and so change it. */
function usesStatus(text: string, parts: readonly Part[]): boolean {
  return parts.some(
    (part) =>
      part.kind === 'substitution' ||
      parameterOf(text, part)?.name === '?' ||
      ('parts' in part && usesStatus(text, part.parts)),
  );
}
