/** The keys of shtest.yaml. shtest.schema.json describes them for editors, and a test checks that the two agree. */
import type { LintSettings, Severity } from '../plugin.js';
import { resolve } from '../text/paths.js';
import { readYaml, type Value } from './config-yaml.js';
import { didYouMean } from './nearest.js';

export interface Config {
  /** The path of shtest.yaml, relative to the working directory. */
  readonly file: string | undefined;
  /** The file's folder, absolute. `tests`, `watch`, `serial` and `plugins` are relative to it. */
  readonly directory: string | undefined;
  readonly tests?: string[] | undefined;
  /** Paths and globs; under `--watch`, a change to one reruns every script. */
  readonly watch?: string[] | undefined;
  readonly jobs?: number | undefined;
  /** Globs of the scripts that must run alone. */
  readonly serial?: string[] | undefined;
  /** The time limit for each test, in seconds. */
  readonly timeout?: number | undefined;
  readonly shell?: string | undefined;
  readonly keepCwd?: boolean | undefined;
  readonly explain?: boolean | undefined;
  /** The suite's own helpers that compare an expected file with an actual one. */
  readonly comparisons?: string[] | undefined;
  readonly env: Record<string, string>;
  readonly plugins: string[];
  readonly lint: Omit<LintSettings, 'enabled'>;
  /** The line on which each of `lint.rules` is named. */
  readonly ruleLines: ReadonlyMap<string, number>;
}

const VERSION = 1;
const KEYS = [
  'version',
  'tests',
  'watch',
  'jobs',
  'serial',
  'timeout',
  'shell',
  'keep-cwd',
  'explain',
  'env',
  'path',
  'plugins',
  'strict',
  'rules',
  'wrappers',
  'comparisons',
  'programs',
];
const LEVELS: readonly (Severity | 'off')[] = ['error', 'warn', 'off'];
/** The longest time limit, in seconds. Node's timers are limited to 2^31 ms. */
const LONGEST_TIMEOUT = 2_000_000;

export function readConfig(file: string, directory: string): Config {
  const entries = readYaml(file).entries("a mapping of keys to values, such as 'jobs: 4'");
  function read<T>(key: string, reader: (value: Value) => T): T | undefined {
    const value = entries.get(key);
    return value && reader(value);
  }
  // The version is checked first, because a later version may have keys that this one does not know.
  read('version', checkVersion);
  for (const [key, value] of entries) {
    if (!KEYS.includes(key))
      value.fail(`unknown key '${key}'; ${didYouMean(key, KEYS) ?? `the keys are ${KEYS.join(', ')}`}`);
  }
  const rules = [...(read('rules', (value) => value.entries('a mapping of rules to levels')) ?? [])];
  return {
    file,
    directory,
    tests: read('tests', globs),
    watch: read('watch', (value) => value.items('paths').map(text)),
    jobs: read('jobs', jobs),
    serial: read('serial', (value) => value.items('globs').map(text)),
    timeout: read('timeout', timeout),
    shell: read('shell', text),
    keepCwd: read('keep-cwd', flag),
    explain: read('explain', flag),
    comparisons: read('comparisons', (value) => value.items('function names').map(functionName)),
    env: read('env', environment) ?? {},
    plugins: read('plugins', (value) => value.items('modules').map(text)) ?? [],
    lint: {
      strict: read('strict', flag) ?? false,
      rules: Object.fromEntries(rules.map(([rule, value]) => [rule, level(value)])),
      wrappers: read('wrappers', (value) => value.items('function names').map(word)) ?? [],
      programs: read('programs', (value) => value.items('program names').map(word)) ?? [],
      path: read('path', (value) => value.items('directories').map((each) => pathEntry(each, directory))) ?? [],
    },
    ruleLines: new Map(rules.map(([rule, value]) => [rule, value.line])),
  };
}

function checkVersion(value: Value): void {
  if (typeof value.scalar === 'number' && value.scalar > VERSION)
    value.fail(`this file has version ${value.typed}, but this shtest reads only version ${VERSION}; upgrade shtest`);
  if (value.scalar !== VERSION) value.expected(`the number ${VERSION}`);
}

function flag(value: Value): boolean {
  return typeof value.scalar === 'boolean' ? value.scalar : value.expected('true or false');
}

function globs(value: Value): string[] {
  const all = value.items('globs').map(text);
  return all.length > 0 ? all : value.fail("'tests' needs at least one glob; leave it out for the default");
}

function jobs(value: Value): number {
  const { scalar } = value;
  return typeof scalar === 'number' && Number.isInteger(scalar) && scalar >= 1
    ? scalar
    : value.expected('a whole number from 1 up', unquote(value));
}

function timeout(value: Value): number {
  const { scalar } = value;
  if (typeof scalar === 'number' && scalar > 0 && scalar <= LONGEST_TIMEOUT) return scalar;
  return value.expected(`a number of seconds above 0 and up to ${LONGEST_TIMEOUT}`, unquote(value));
}

function unquote({ scalar }: Value): string | undefined {
  return typeof scalar === 'string' && /^\d+$/.test(scalar) ? 'remove the quotes' : undefined;
}

function text(value: Value): string {
  const { scalar } = value;
  if (typeof scalar === 'string' && /^[^\0]+$/.test(scalar)) return scalar;
  return value.expected('text', typeof scalar !== 'string' && value.typed ? 'put it in quotes' : undefined);
}

function pathEntry(value: Value, base: string): string {
  const directory = resolve(base, text(value));
  return directory.includes(':') ? value.fail(`'${directory}' cannot be in PATH, because it contains ':'`) : directory;
}

function word(value: Value): string {
  return /\s/.test(text(value)) ? value.expected('one name') : text(value);
}

function functionName(value: Value): string {
  return /^[A-Za-z_]\w*$/.test(text(value)) ? text(value) : value.expected('the name of a shell function');
}

function level(value: Value): Severity | 'off' {
  return (
    LEVELS.find((each) => each === value.scalar) ??
    value.expected('error, warn or off', didYouMean(value.typed ?? '', LEVELS))
  );
}

function environment(value: Value): Record<string, string> {
  const variables = [...value.entries('a mapping of variables to values')].map(([name, each]) => {
    if (!/^[A-Za-z_]\w*$/.test(name)) each.fail(`'${name}' is not a valid name for a shell variable`);
    const typed =
      each.typed ?? each.expected('text', each.scalar === null ? 'write "" for an empty value' : 'put it in quotes');
    return [name, typed.includes('\0') ? each.expected('text without NUL') : typed];
  });
  return Object.fromEntries(variables);
}
