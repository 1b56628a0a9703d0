import { closest } from 'fastest-levenshtein';
import type { Arguments } from '../../../runner/command.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { RULES } from '../rules/index.js';

/** Returns a function that applies the command-line options to the settings of a shtest.yaml. */
export function overrider(given: Arguments): (configured: LintSettings) => LintSettings {
  const only = onlyRules(given);
  const known = new Map<LintSettings, LintSettings>();
  return (configured) => {
    const settings = known.get(configured) ?? {
      ...configured,
      enabled: true,
      strict: configured.strict || given.has('strict'),
      rules: only ? levelsFor(only, configured) : configured.rules,
      programs: [...configured.programs, ...given.list('program')],
    };
    known.set(configured, settings);
    return settings;
  };
}

export function onlyRules(given: Arguments): string[] | undefined {
  return given.has('rules') ? given.list('rules') : undefined;
}

/** Throws if `--rules` names a rule that neither chainlint nor one of the plugins has. */
export function checkRules(listed: readonly string[], pluginRules: readonly string[]): void {
  const names = [...new Set([...RULES.map(({ name }) => name), ...pluginRules])];
  if (listed.length === 0) throw new Error(`--rules needs one or more of ${names.join(', ')}`);
  const unknown = listed.find((name) => !names.includes(name));
  if (unknown)
    throw new Error(`--rules has the unknown rule '${unknown}'; the closest is '${closest(unknown, names)}'`);
}

function levelsFor(only: readonly string[], { rules }: LintSettings): LintSettings['rules'] {
  return Object.fromEntries(
    [...RULES.map(({ name }) => name), ...only].map((name) => [
      name,
      only.includes(name) ? (rules[name] === 'warn' ? 'warn' : 'error') : 'off',
    ]),
  );
}
