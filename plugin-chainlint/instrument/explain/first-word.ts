/** Finds the word by which bash can be made to run instrumented text under a file's real name. See harness/copies.sh. */
import type { FirstWord } from '../../../runner/language/probes.js';
import type { Pipeline, Tree } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';

const ALIAS_NAME = /(?:[\w.:+-]+|\[\[?)(?=[\s(;])/y;

/**
 * Returns the first word of the file's first command, or undefined if it cannot be the name of an alias.
 * Assignments at the start of the file are skipped if they run no command.
 */
export function firstWordOf({ text, root }: Tree): FirstWord | undefined {
  const first = root.pipelines.find((pipeline) => !isPlainAssignment(pipeline));
  if (!first) return undefined;
  ALIAS_NAME.lastIndex = first.start;
  const word = ALIAS_NAME.exec(text)?.[0];
  return word === undefined ? undefined : { word, offset: first.start };
}

function isPlainAssignment({ commands: [command, piped], start, operator }: Pipeline): boolean {
  if (piped || command.start > start || (operator !== '\n' && operator !== ';')) return false;
  if (command.kind !== 'call' || command.words.length + command.redirects.length > 0) return false;
  let runsCommand = false;
  walk(command, { list: () => (runsCommand = true) });
  return !runsCommand;
}
