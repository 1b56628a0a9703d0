/** What the plugins make of one version of a document. */
import { resolve } from '../text/paths.js';
import { type Config, findConfig, forgetConfigs, NO_CONFIG } from '../cli/config.js';
import { loadPlugins } from '../cli/plugins.js';
import { reasonOf } from '../errors.js';
import type { Detail, Inspection, Plugin } from '../language.js';
import type { Definition, Finding } from '../plugin.js';
import { Positions } from './positions.js';

/** What the command line lays over shtest.yaml. */
export interface Overrides {
  readonly strict: boolean;
  readonly programs: readonly string[];
}

export interface Analysis {
  readonly positions: Positions;
  /** Like the findings, only those in the document itself. */
  readonly definitions: readonly Definition[];
  readonly findings: readonly DetailedFinding[];
  readonly inspections: readonly Inspection[];
  /** Why a part of the check could not be made: a bad shtest.yaml, a plugin that throws. */
  readonly troubles: readonly string[];
  /** The names of the files that the answer depends on, besides scripts. */
  readonly reads: readonly string[];
}

export interface DetailedFinding {
  readonly finding: Finding;
  readonly detail: Detail | undefined;
}

/**
 * Starts from nothing each time, so that no change to shtest.yaml or to a sourced file can go unseen,
 * in an editor that watches no files too. `path` is absolute.
 */
export async function analyse(path: string, text: string, overrides: Overrides): Promise<Analysis> {
  const script = { path, content: Buffer.from(text) };
  const troubles = new Set<string>();
  const attempt = async <T>(work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      troubles.add(reasonOf(error));
      return undefined;
    }
  };
  const load = (config: Config, enabled: boolean): Promise<Plugin[]> =>
    loadPlugins(config, {
      ...config.lint,
      enabled,
      strict: overrides.strict || config.lint.strict,
      programs: [...config.lint.programs, ...overrides.programs],
    });

  forgetConfigs();
  const config = await attempt(() => findConfig(path));
  const plugins = !config
    ? []
    : ((await attempt(() => load(config, true))) ?? (await load({ ...NO_CONFIG, lint: config.lint }, true)));
  const inspections: Inspection[] = [];
  const allDefinitions = (): Definition[] => inspections.flatMap(({ definitions }) => definitions ?? []);
  for (const plugin of plugins) await attempt(() => inspections.push(plugin.inspect(script, allDefinitions())));
  // Whether the trouble is worth a word depends on whether the file has tests.
  if (troubles.size > 0 && allDefinitions().length === 0)
    for (const plugin of await load(NO_CONFIG, false)) inspections.push(plugin.inspect(script, []));

  const isHere = ({ at }: Definition | Finding): boolean => at.file === path || resolve(at.file) === path;
  const findings = inspections.flatMap((finder) =>
    (finder.findings ?? [])
      .filter(isHere)
      .map((finding) => ({ finding, detail: finder.detail?.(finding) ?? inspections[0]?.detail?.(finding) })),
  );
  return {
    positions: new Positions(text),
    definitions: allDefinitions().filter(isHere),
    findings,
    inspections,
    troubles: [...troubles],
    reads: ['shtest.yaml', ...plugins.flatMap(({ reads }) => reads ?? [])],
  };
}
