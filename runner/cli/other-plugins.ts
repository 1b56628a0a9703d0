/** The plugins that a shtest.yaml names. */
import { createRequire } from 'node:module';
import { reasonOf } from '../errors.js';
import { isRecord } from '../json.js';
import { overlaid } from '../overlay.js';
import type { Inspection, Plugin } from '../language.js';
import type { LintSettings, Script } from '../plugin.js';
import type { Config } from './config.js';

export function requirePlugins(config: Config, settings: LintSettings): Plugin[] {
  return config.plugins.map((name) => {
    try {
      // Code from V8's cache cannot use import(), and require() has read ES modules since Node 20.19.
      const module: unknown = createRequire(`${config.directory}/`)(name);
      const factory = isRecord(module) ? module.default : module;
      const plugin: unknown = typeof factory === 'function' ? factory(settings) : undefined;
      if (isPlugin(plugin)) return checked(plugin);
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

/** A plugin written in JavaScript may give anything. */
function checked(plugin: Plugin): Plugin {
  return withInspect(plugin, (script, definitions) => {
    const inspection = plugin.inspect(script, definitions);
    const findings: unknown = isRecord(inspection) ? (inspection.findings ?? []) : undefined;
    if (Array.isArray(findings) && findings.every(isFinding)) return inspection;
    throw new Error(
      `${script.path}: the plugin '${plugin.name}' must return { findings }, each with a rule, a message and at: { file, line, column }`,
    );
  });
}

function isFinding(value: unknown): boolean {
  if (!isRecord(value) || typeof value.rule !== 'string' || typeof value.message !== 'string') return false;
  const { at } = value;
  return isRecord(at) && typeof at.file === 'string' && Number.isInteger(at.line);
}

/** All the plugins in order, with each finding of the others put through the `sift` of the first. */
export function siftedBy(first: Plugin, others: readonly Plugin[]): Plugin[] {
  const sifters = new WeakMap<Script, Inspection>();
  const remembering = withInspect(first, (script, definitions) => {
    const inspection = first.inspect(script, definitions);
    sifters.set(script, inspection);
    return inspection;
  });
  const sifted = others.map((plugin) =>
    withInspect(plugin, (script, definitions) => {
      const inspection = plugin.inspect(script, definitions);
      const parts = inspection.findings && sifters.get(script)?.sift?.(inspection.findings);
      return parts ? overlaid(inspection, parts) : inspection;
    }),
  );
  return [remembering, ...sifted];
}

function withInspect(plugin: Plugin, inspect: Plugin['inspect']): Plugin {
  return overlaid(plugin, { inspect });
}
