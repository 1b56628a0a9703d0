/** Brings the plugins that shtest.yaml names into `shtest lint`. */
import type { Host } from '../../../runner/command.js';
import type { LintSettings, Plugin, PluginFactory } from '../../../runner/plugin.js';
import type { Scope } from '../../script/scope.js';
import type { OutsideFinding } from '../check/outside.js';
import { runPlugins } from '../plugins/run.js';
import type { FindingSource, PlannedScript } from './linter.js';

type Factories = ReadonlyMap<LintSettings, readonly PluginFactory[]>;

/** Loads the plugin modules for each set of settings. Settings without plugins are left out. */
export async function loadFactories(scripts: readonly PlannedScript[], host: Host): Promise<Factories> {
  const factories = new Map<LintSettings, readonly PluginFactory[]>();
  for (const { path, settings } of scripts)
    if (!factories.has(settings)) factories.set(settings, await host.pluginsFor(path));
  return new Map([...factories].filter(([, each]) => each.length > 0));
}

/** The plugins for one pass over the scripts. Each pass creates its own, because a plugin may remember what it has seen. */
export class PluginPass implements FindingSource {
  private readonly plugins = new Map<LintSettings, readonly Plugin[]>();
  /** The rules that plugins have reported so far. They count as known, because a plugin need not declare its rules. */
  private readonly reported = new Set<string>();

  /** `only` is the value of `--rules`. */
  constructor(
    factories: Factories,
    private readonly only: readonly string[] | undefined,
  ) {
    for (const [settings, each] of factories)
      this.plugins.set(
        settings,
        each.map((create) => create(settings)),
      );
  }

  get rules(): string[] {
    return [...this.plugins.values()].flat().flatMap(({ rules }) => rules ?? []);
  }

  findingsOf(scope: Scope, settings: LintSettings): readonly OutsideFinding[] {
    const { findings } = runPlugins(this.plugins.get(settings) ?? [], scope, settings);
    for (const { rule } of findings) this.reported.add(rule);
    return findings.filter(({ rule }) => this.isWanted(rule));
  }

  looksFor(rule: string, { settings }: PlannedScript): boolean {
    const known = this.reported.has(rule) || this.plugins.get(settings)?.some(({ rules }) => rules?.includes(rule));
    return known === true && settings.rules[rule] !== 'off' && this.isWanted(rule);
  }

  private isWanted(rule: string): boolean {
    return this.only?.includes(rule) ?? true;
  }
}
