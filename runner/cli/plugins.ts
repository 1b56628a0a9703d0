/** The one file of the runner that names the chainlint plugin. */
import type * as Observed from '../../plugin-chainlint/command/observed.js';
import type { Command, LintSettings, Plugin } from '../plugin.js';
import { checkRules, type Config } from './config.js';

export const pluginCommands = {
  lint: async (): Promise<Command> => (await import('../../plugin-chainlint/command/index.js')).lint,
};

/** For a command that finds flaws by running scripts: lint's options, comments, suppressions and formats. */
export function loadFindingsReport(): Promise<typeof Observed> {
  return import('../../plugin-chainlint/command/observed.js');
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
