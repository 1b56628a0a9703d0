import { dirname } from 'node:path';
import { resolve } from '../text/paths.js';
import type { Language } from '../language.js';
import { interpreterOf } from '../script/process/interpreter.js';
import type { Job } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import { findLocations } from '../suite/discover.js';
import { savedKey, type SavedResults } from '../suite/saved-results.js';
import type { CommandLine } from './arguments.js';
import { type Config, findConfig } from './config.js';
import { isTerminal } from './host.js';
import { loadLanguage } from './plugins.js';
import { readTimeout } from './settings.js';

const COMPARISONS = ['test_cmp', 'test_cmp_bin', 'test_i18ncmp'];
const DEFAULT_PATH = '/usr/bin:/bin';

/** What the jobs of one shtest.yaml share. */
interface Shared {
  readonly language: Language;
  readonly env: Readonly<Record<string, string>>;
}

/** Returns a job for each script. It throws on invalid input, before any script has run. */
export async function planJobs(paths: readonly string[], given: CommandLine, saved: SavedResults): Promise<Job[]> {
  const timeout = readTimeout(given);
  const mayAttach = paths.length === 1 && (await isTerminal(0));
  const byDirectory = new Map<string, Config>();
  const byConfig = new Map<Config, Shared>();
  const locations = await findLocations(given.paths, findConfig);
  const jobs: Job[] = [];
  for (const [index, path] of paths.entries()) {
    const directory = dirname(path);
    const config = byDirectory.get(directory) ?? (await findConfig(path));
    byDirectory.set(directory, config);
    const shared = byConfig.get(config) ?? (await share(config, given));
    byConfig.set(config, shared);
    const content = readScript(path);
    const { env } = shared;
    const debugged = mayAttach && (given.has('debug') || env.debug === 't' || content.includes('test_pause'));
    const interactive = Boolean(env.TEST_INTERACTIVE) || given.rest.some((option) => option.startsWith('--inter'));
    const attached = debugged || (interactive && (paths.length === 1 || content.includes('INTERACTIVE')));
    const keepCwd = given.has('keep-cwd') || config.keepCwd === true;
    const outputDirectory = env.SHARNESS_TEST_OUTDIR || env.TEST_OUTPUT_DIRECTORY || (keepCwd ? '.' : directory);
    jobs.push({
      language: shared.language,
      // Only scripts that share this object share a launcher.
      env: attached ? { ...env } : env,
      configured: config.env,
      comparisons: [...new Set([...COMPARISONS, ...(config.comparisons ?? [])])],
      keepCwd,
      explain: !given.has('no-explain') && config.explain !== false,
      script: { index, path, outputDirectory, expectedMs: saved.get(savedKey(path))?.ms },
      size: content.length,
      locations: locations.size > 0 ? locations.get(resolve(path)) : undefined,
      interpreter: interpreterOf(path, content, given.text('shell') ?? shellOf(config), env.PATH ?? DEFAULT_PATH),
      timeout: (timeout ?? (attached ? 0 : config.timeout)) || undefined,
      attached,
    });
  }
  return jobs;
}

function shellOf({ shell, directory = '.' }: Config): string | undefined {
  return shell?.startsWith('.') ? resolve(directory, shell) : shell;
}

async function share(config: Config, given: CommandLine): Promise<Shared> {
  const env = { ...inherited(), ...config.env };
  if (config.lint.path.length > 0) env.PATH = [...config.lint.path, env.PATH ?? DEFAULT_PATH].join(':');
  if (given.has('long-tests')) Object.assign(env, { GIT_TEST_LONG: 'true', TEST_LONG: 't' });

  const lint =
    given.last('chain-lint', 'no-chain-lint') ?? (env.GIT_TEST_CHAIN_LINT === '0' ? 'no-chain-lint' : 'chain-lint');
  const enabled = lint === 'chain-lint' && env.GIT_TEST_EXT_CHAIN_LINT !== '0';
  const suppressAll = lint === 'chain-lint' && given.has('suppress-all');
  const settings = {
    ...config.lint,
    enabled,
    strict: given.has('strict') || config.lint.strict,
    programs: [...config.lint.programs, ...given.list('program')],
  };
  return { env, language: await loadLanguage(config, settings, { suppressAll }) };
}

/** Returns the environment without the variables that describe shtest's caller: prove, or an outer test script. */
function inherited(): Record<string, string> {
  const { SHARNESS_TRASH_DIRECTORY: trash, SHARNESS_TEST_DIRECTORY: tests } = process.env;
  const isCallers = (name: string, value: string): boolean =>
    name === 'SHARNESS_TEST_OUTDIR'
      ? value === tests || value === dirname(trash ?? '')
      : /^SHARNESS_\w*(DIR|DIRECTORY)$/.test(name);
  return Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) =>
      value === undefined || name === 'HARNESS_ACTIVE' || (trash && isCallers(name, value)) ? [] : [[name, value]],
    ),
  );
}
