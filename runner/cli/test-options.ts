import { runOptions } from './options.js';

/**
 * Puts the words of GIT_TEST_OPTS before the command line's, which so win over them.
 * As it is meant for test-lib, an option in it that shtest lacks goes to the script's library.
 */
export function withTestOptions(args: readonly string[], variable: string | undefined): readonly string[] {
  const words = (variable?.match(/(?:[^\s'"]|'[^']*'|"[^"]*")+/g) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'),
  );
  const foreign = words.filter(
    (word) => word.startsWith('--') && !runOptions.some(({ name }) => `--${name}` === word.split('=')[0]),
  );
  const own = words.filter((word) => !foreign.includes(word));
  return [...own, ...args, ...(foreign.length > 0 && !args.includes('--') ? ['--'] : []), ...foreign];
}
