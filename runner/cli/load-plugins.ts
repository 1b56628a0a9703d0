/** Loads the plugin modules that a shtest.yaml names. */
import { createRequire } from 'node:module';
import { reasonOf } from '../errors.js';
import { isRecord } from '../json.js';
import type { Plugin, PluginFactory } from '../plugin.js';
import type { Config } from './config.js';

/** Returns a factory for each plugin. It throws an error that names the plugin if the module is missing or invalid. */
export function pluginFactories(config: Config): PluginFactory[] {
  return config.plugins.map((name) => (settings) => {
    try {
      // Code from V8's cache cannot use import(), and require() has read ES modules since Node 20.19.
      const module: unknown = createRequire(`${config.directory}/`)(name);
      const factory = isRecord(module) ? module.default : module;
      const plugin: unknown = typeof factory === 'function' ? factory(settings) : undefined;
      if (isPlugin(plugin)) return plugin;
      throw new Error('its default export must be a function that returns { name, inspect }');
    } catch (error) {
      const reason = reasonOf(error).split('\n')[0];
      throw new Error(`${config.file}: cannot load the plugin '${name}': ${reason}`, { cause: error });
    }
  });
}

function isPlugin(value: unknown): value is Plugin {
  return isRecord(value) && typeof value.name === 'string' && typeof value.inspect === 'function';
}
