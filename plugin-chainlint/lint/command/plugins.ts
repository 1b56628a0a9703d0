/** The plugins that shtest.yaml names, each given what it is given in a run. */
import type { Host } from '../../../runner/command.js';
import type { Plugin } from '../../../runner/language.js';
import type { Definition, Finding, LintSettings } from '../../../runner/plugin.js';
import { publish } from '../../script/published.js';
import type { Scope } from '../../script/scope.js';
import { contentOf } from '../fix/apply.js';
import type { Outside, PlannedScript } from './linter.js';

export class OtherPlugins implements Outside {
  private readonly bySettings = new Map<LintSettings, readonly Plugin[]>();
  /** `--suppress-all` goes over the scripts twice, and a plugin is to see each once. */
  private readonly byScript = new Map<string, readonly Finding[]>();
  private readonly reported = new Set<string>();

  /** `only` are the rules of `--rules`. */
  constructor(private readonly only: readonly string[] | undefined) {}

  async load(scripts: readonly PlannedScript[], host: Host): Promise<void> {
    for (const { path, settings } of scripts)
      if (!this.bySettings.has(settings)) this.bySettings.set(settings, await host.pluginsFor(path, settings));
  }

  get all(): Plugin[] {
    return [...this.bySettings.values()].flat();
  }

  findingsOf(scope: Scope, settings: LintSettings): readonly Finding[] {
    const { path } = scope.script.source;
    const findings = this.byScript.get(path) ?? this.inspect(scope, settings);
    // A definition would keep its file's tree in memory, and the place tells it anyway.
    this.byScript.set(
      path,
      findings.map(({ rule, severity, message, at }) => ({ rule, severity, message, at })),
    );
    for (const { rule } of findings) this.reported.add(rule);
    return findings;
  }

  looksFor(rule: string, { settings }: PlannedScript): boolean {
    const known = this.reported.has(rule) || this.bySettings.get(settings)?.some(({ rules }) => rules?.includes(rule));
    return known === true && settings.rules[rule] !== 'off' && this.isWanted(rule);
  }

  private isWanted(rule: string): boolean {
    return this.only?.includes(rule) ?? true;
  }

  private inspect({ script: { source, tree }, members: [member] }: Scope, settings: LintSettings): Finding[] {
    const plugins = this.bySettings.get(settings) ?? [];
    // The tree of a script in another language is empty.
    if (!member || plugins.length === 0 || tree.text.length < source.text.length) return [];
    const script = { path: source.path, content: Buffer.from(contentOf(source), 'latin1') };
    let definitions: readonly Definition[] = publish(member);
    return plugins.flatMap((plugin) => {
      const inspection = plugin.inspect(script, definitions);
      definitions = definitions.concat(inspection.definitions ?? []);
      return inspection.findings?.filter(({ rule }) => this.isWanted(rule)) ?? [];
    });
  }
}
