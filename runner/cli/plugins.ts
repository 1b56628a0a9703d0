/** The one file of the runner that names the chainlint plugin. */
import type * as Observed from '../../plugin-chainlint/lint/command/observed.js';
import type { Command, Host } from '../command.js';
import type { Plugin } from '../language.js';
import type { LintSettings } from '../plugin.js';
import { type CommandLine, parseArguments } from './arguments.js';
import { checkRules, type Config } from './config.js';

export const pluginCommands = {
  lint: async (): Promise<Command> => (await import('../../plugin-chainlint/lint/command/index.js')).lint,
};

/** What `shtest lint --suppress-all` does, with the run's options and without its report. */
export async function suppressAll(paths: readonly string[], given: CommandLine, host: Host): Promise<void> {
  const clash = ['list', 'no-chain-lint'].find((name) => given.has(name));
  if (clash) throw new Error(`--suppress-all does not go with --${clash}`);
  if (paths.length === 0) return;
  const lint = await pluginCommands.lint();
  const options = parseArguments(given.spell(['suppress-all', 'strict', 'program']), lint.options);
  await lint.run({ ...options, paths }, { ...host, write: () => undefined });
}

/** For a command that finds flaws by running scripts: lint's options, comments, suppressions and formats. */
export function loadFindingsReport(): Promise<typeof Observed> {
  return import('../../plugin-chainlint/lint/command/observed.js');
}

/** chainlint, and then the plugins that a shtest.yaml names. */
export async function loadPlugins(config: Config, settings: LintSettings): Promise<Plugin[]> {
  const chainlint = (await import('../../plugin-chainlint/index.js')).default(settings);
  const others = await loadOtherPlugins(config, settings);
  const plugins = others.length > 0 ? (await import('./other-plugins.js')).siftedBy(chainlint, others) : [chainlint];
  checkRules(
    config,
    plugins.flatMap(({ rules }) => rules ?? []),
  );
  return plugins;
}

export async function loadOtherPlugins(config: Config, settings: LintSettings): Promise<Plugin[]> {
  return config.plugins.length > 0 ? (await import('./other-plugins.js')).requirePlugins(config, settings) : [];
}
