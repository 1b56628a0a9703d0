import { bytesIn } from '../../runner/text/bytes.js';
import { parse } from '../syntax/parse.js';
import { nameOf, textOf } from '../syntax/queries.js';
import type { Command } from '../syntax/tree.js';
import { TEST_COMMANDS } from './commands/conditions.js';

/**
 * Returns the command-line options that a shell file recognises, without any `=VALUE`: those in its `case` patterns,
 * and the long options that it compares with `test`, `[` or `[[`.
 */
export function acceptedOptions(content: Buffer): string[] {
  const { text, lists } = parse(bytesIn(content));
  const commands = lists.flatMap(({ pipelines }) => pipelines).flatMap(({ commands }) => commands);
  return commands.flatMap((command) => {
    const prefix = optionPrefix(text, command);
    if (!prefix || command.kind === 'function') return [];
    return command.words
      .map((word) => textOf(text, word).replace(/["']|[=*].*/gs, ''))
      .filter((word) => word.startsWith(prefix));
  });
}

/** Returns how an option starts among the command's words. In a comparison, a word such as `-x` is an operator. */
function optionPrefix(text: string, command: Command): string | undefined {
  if (command.kind === 'case') return '-';
  return command.kind === '[[' || TEST_COMMANDS.includes(nameOf(text, command)) ? '--' : undefined;
}
