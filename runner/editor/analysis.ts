/** Lints one version of a document. */
import { type Config, findConfig, forgetConfigs, NO_CONFIG } from '../cli/config.js';
import { loadLanguage } from '../cli/plugins.js';
import { reasonOf } from '../errors.js';
import type { InspectedScript, Language, LintFinding } from '../language.js';
import type { Definition, Detail } from '../plugin.js';
import { resolve } from '../text/paths.js';
import { Positions } from './positions.js';

/** The command-line options that add to shtest.yaml. */
export interface Overrides {
  readonly strict: boolean;
  readonly programs: readonly string[];
}

export interface Analysis {
  readonly positions: Positions;
  /** The definitions and findings in the document itself, without those in the files that it sources. */
  readonly definitions: readonly Definition[];
  readonly findings: readonly DetailedFinding[];
  readonly inspection: InspectedScript | undefined;
  /** Why a part of the check could not be done, such as an invalid shtest.yaml or a plugin that throws. */
  readonly errors: readonly string[];
  /** The names of the configuration files that the result depends on. */
  readonly configFiles: readonly string[];
}

export interface DetailedFinding {
  readonly finding: LintFinding;
  readonly detail: Detail | undefined;
}

/**
 * Lints `text` as the file at the absolute `path`. Nothing is cached between calls, so a change to shtest.yaml or to a
 * sourced file is noticed even in an editor that does not watch files.
 */
export async function analyse(path: string, text: string, overrides: Overrides): Promise<Analysis> {
  const script = { path, content: Buffer.from(text) };
  const errors = new Set<string>();
  const noteError = (error: unknown): undefined => void errors.add(reasonOf(error));
  const load = (config: Config, enabled: boolean): Promise<Language> => {
    const strict = overrides.strict || config.lint.strict;
    const programs = [...config.lint.programs, ...overrides.programs];
    return loadLanguage(config, { ...config.lint, enabled, strict, programs }, { onPluginError: noteError });
  };

  forgetConfigs();
  const config = await findConfig(path).catch(noteError);
  // If a plugin cannot be loaded, the built-in rules still run.
  const language =
    config && ((await load(config, true).catch(noteError)) ?? (await load({ ...NO_CONFIG, lint: config.lint }, true)));
  let inspection: InspectedScript | undefined;
  try {
    inspection = language?.inspect(script);
  } catch (error) {
    noteError(error);
  }
  // Errors are shown only in a file that has tests, so its definitions are needed even now.
  inspection ??= (await load(NO_CONFIG, false)).inspect(script);

  const isHere = ({ at }: Definition | LintFinding): boolean => at.file === path || resolve(at.file) === path;
  return {
    positions: new Positions(text),
    definitions: inspection?.definitions.filter(isHere) ?? [],
    findings:
      inspection?.findings.filter(isHere).map((finding) => ({ finding, detail: inspection.detail(finding) })) ?? [],
    inspection,
    errors: [...errors],
    configFiles: ['shtest.yaml', ...(language?.configFiles ?? [])],
  };
}
