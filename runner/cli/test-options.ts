import { findOption } from './arguments.js';
import { runOptions } from './options.js';

/**
 * Adds the words of GIT_TEST_OPTS before the arguments, so that the command line overrides them.
 * The variable is meant for test-lib.sh, so an option that shtest does not know is passed to the script's library.
 */
export function withTestOptions(args: readonly string[], variable: string | undefined): readonly string[] {
  const words = (variable?.match(/(?:[^\s'"]|'[^']*'|"[^"]*")+/g) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'),
  );
  const foreign = words.filter(
    (word) => word.startsWith('--') && !findOption(word.slice(2).replace(/=.*/s, ''), runOptions),
  );
  const own = words.filter((word) => !foreign.includes(word));
  return [...own, ...args, ...(foreign.length > 0 && !args.includes('--') ? ['--'] : []), ...foreign];
}
