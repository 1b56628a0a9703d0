/** The one file of the runner that names the chainlint plugin. */
import { reasonOf } from '../errors.js';
import { isRecord } from '../json.js';
import type { Command, LintSettings, Plugin } from '../plugin.js';
import { checkRules, type Config } from './config.js';

export const pluginCommands: Readonly<Record<string, () => Promise<Command>>> = {
  lint: async () => (await import('../../plugin-chainlint/command/index.js')).lint,
};

/** chainlint, and then the plugins that a shtest.yaml names. */
export async function loadPlugins(config: Config, settings: LintSettings): Promise<Plugin[]> {
  const plugins = [(await import('../../plugin-chainlint/index.js')).default(settings)];
  for (const name of config.plugins) plugins.push(await load(name, config, settings));
  checkRules(
    config,
    plugins.flatMap(({ rules }) => rules ?? []),
  );
  return plugins;
}

async function load(name: string, { file, directory }: Config, settings: LintSettings): Promise<Plugin> {
  const { createRequire } = await import('node:module');
  try {
    // Code from V8's cache cannot use import(), and require() has read ES modules since Node 20.19.
    const module: unknown = createRequire(`${directory}/`)(name);
    const factory = isRecord(module) ? module.default : module;
    const plugin: unknown = typeof factory === 'function' ? factory(settings) : undefined;
    if (isPlugin(plugin)) return plugin;
    throw new Error('its default export must be a function that returns { name, inspect }');
  } catch (error) {
    throw new Error(`${file}: cannot load the plugin '${name}': ${reasonOf(error).split('\n')[0]}`, { cause: error });
  }
}

function isPlugin(value: unknown): value is Plugin {
  return isRecord(value) && typeof value.name === 'string' && typeof value.inspect === 'function';
}
