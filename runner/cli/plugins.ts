/** Loads plugin-chainlint. No other file of the runner may import it. */
import type * as Observed from '../../plugin-chainlint/lint/command/observed.js';
import type { Command, Host } from '../command.js';
import type { Language, LanguageOptions } from '../language.js';
import type { LintSettings, PluginFactory } from '../plugin.js';
import { type CommandLine, parseArguments } from './arguments.js';
import { checkRules, type Config } from './config.js';

export const pluginCommands = {
  lint: async (): Promise<Command> => (await import('../../plugin-chainlint/lint/command/index.js')).lint,
};

/** Runs `shtest lint --suppress-all` with the options of a test run, and without printing findings. */
export async function suppressAll(paths: readonly string[], given: CommandLine, host: Host): Promise<void> {
  const clash = ['list', 'no-chain-lint'].find((name) => given.has(name));
  if (clash) throw new Error(`--suppress-all cannot be used with --${clash}`);
  if (paths.length === 0) return;
  const lint = await pluginCommands.lint();
  const options = parseArguments(given.spell(['suppress-all', 'strict', 'program']), lint.options);
  await lint.run({ ...options, paths }, { ...host, write: () => undefined });
}

/** Loads lint's output formats, disable comments and suppressions, for a command that makes findings by running scripts. */
export function loadFindingsReport(): Promise<typeof Observed> {
  return import('../../plugin-chainlint/lint/command/observed.js');
}

/** Returns the language for a shtest.yaml, with its plugins. Throws if the file names an unknown plugin or rule. */
export async function loadLanguage(
  config: Config,
  settings: LintSettings,
  options?: LanguageOptions,
): Promise<Language> {
  const { default: chainlint } = await import('../../plugin-chainlint/index.js');
  const language = chainlint(settings, { ...options, plugins: await loadPlugins(config) });
  checkRules(config, language.rules);
  return language;
}

export async function loadPlugins(config: Config): Promise<PluginFactory[]> {
  return config.plugins.length > 0 ? (await import('./load-plugins.js')).pluginFactories(config) : [];
}
