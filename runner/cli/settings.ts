import { resolve } from '../text/paths.js';
import type { ScriptLocation, Settings } from '../script/job.js';
import { commandText } from '../text/quote.js';
import { locationText } from '../script/verdicts/locations.js';
import { parseSelection } from '../script/verdicts/select.js';
import type { Stress } from '../suite/stress.js';
import type { CommandLine } from './arguments.js';
import { keepPaths } from '../report/redaction/redactor.js';

/** The options that can change a verdict. A command that runs a test again must repeat them. */
const VERDICT_OPTIONS = [
  'shell',
  'lib',
  'root',
  'keep-cwd',
  'long-tests',
  'timeout',
  'chain-lint',
  'no-chain-lint',
  'no-explain',
  'strict',
  'program',
];
/** The options that are passed on to a library that prints its own TAP. */
const FORWARDED = ['verbose', 'verbose-only', 'debug', 'immediate', 'long-tests', 'run', 'chain-lint', 'no-chain-lint'];

export function readSettings(given: CommandLine): Settings {
  const stress = isStress(given);
  const run = given.text('run');
  const root = given.text('root') ? resolve(given.text('root') ?? '') : undefined;
  if (root) keepPaths([root]);
  const lintOption = given.last('chain-lint', 'no-chain-lint');
  const log = given.has('verbose-log') || stress ? 'verbose' : given.has('tee') ? 'plain' : undefined;
  const trace = given.has('trace') || stress;
  return {
    verbose: given.has('verbose') || (trace && log !== 'verbose' && !given.has('verbose-only')),
    verboseOnly: given.text('verbose-only'),
    log,
    trace,
    debug: given.has('debug'),
    immediate: given.has('immediate') || stress,
    selection: run ? parseSelection(run) : undefined,
    root,
    lib: given.choice('lib', ['auto', 'builtin', 'own']) ?? 'auto',
    chainLint: lintOption === undefined ? undefined : lintOption === 'chain-lint',
    libraryArguments: given.rest,
    forwarded: [...given.spell(FORWARDED), ...(given.has('trace') ? ['-x'] : [])],
    self: self(),
    update: given.has('update') ? undefined : (script) => rerunCommand(given, ['--update', asPath(script)]),
    rerun: (script, test) =>
      rerunCommand(
        given,
        typeof test === 'number'
          ? ['-v', `--run=${runUpTo(run, test)}`, asPath(script)]
          : ['-v', ...given.spell(['run']), ...scriptArguments(script, test)],
      ),
  };
}

export function rerunCommand(given: CommandLine, words: readonly string[]): string {
  return commandText([
    ...self(),
    ...given.spell(VERDICT_OPTIONS),
    ...words,
    ...(given.rest.length > 0 ? ['--', ...given.rest] : []),
  ]);
}

/** Returns the arguments that name a script, or the tests at some locations in it. */
export function scriptArguments(path: string, locations: readonly ScriptLocation[] | undefined): string[] {
  return locations?.map((location) => locationText(asPath(path), location)) ?? [asPath(path)];
}

/** Returns a path in a form that the command line does not read as an option or a command. */
export function asPath(path: string): string {
  return /^-|^[a-z]+$/.test(path) ? `./${path}` : path;
}

/** Returns the value of `--run` for a test and those before it, on which it may depend. */
export function runUpTo(run: string | undefined, number: number): string {
  return run ? `${run},!${number + 1}-` : `1-${number}`;
}

/** Returns the command that starts shtest. Under npm, `shtest` is in PATH only while npm runs. */
function self(): string[] {
  return process.env.npm_command ? ['npx', 'shtest'] : ['shtest'];
}

function isStress(given: CommandLine): boolean {
  return ['stress', 'stress-jobs', 'stress-limit'].some((name) => given.has(name));
}

export function readStress(given: CommandLine, cores: () => number): Stress | undefined {
  if (!isStress(given)) return undefined;
  const load = Number(process.env.GIT_TEST_STRESS_LOAD);
  return {
    jobs: given.count('stress-jobs') ?? (load >= 1 ? Math.floor(load) : 2 * cores()),
    serialJobs: given.count('stress-jobs') ?? 1,
    limit: given.count('stress-limit') ?? Infinity,
  };
}

/** Returns `--timeout` in seconds. 0 means no limit. */
export function readTimeout(given: CommandLine): number | undefined {
  const text = given.text('timeout');
  if (text !== undefined && !/^(\d+\.?\d*|\.\d+)$/.test(text))
    throw new Error(`--timeout takes a number of seconds, but was given '${text}'`);
  return text === undefined ? undefined : Number(text);
}
