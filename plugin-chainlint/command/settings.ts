import { closest } from 'fastest-levenshtein';
import type { Arguments, LintSettings } from '../../runner/plugin.js';
import { RULES } from '../rules/index.js';

/** Lays the command line over what shtest.yaml says. Throws if `--rules` is bad. */
export function overrider(given: Arguments): (configured: LintSettings) => LintSettings {
  const only = given.has('rules') ? checkedRules(given.list('rules')) : undefined;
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

function checkedRules(listed: readonly string[]): readonly string[] {
  const names = RULES.map(({ name }) => name);
  if (listed.length === 0) throw new Error(`--rules needs one or more of ${names.join(', ')}`);
  const unknown = listed.find((name) => !names.includes(name));
  if (unknown) throw new Error(`--rules names no rule '${unknown}'; the nearest is '${closest(unknown, names)}'`);
  return listed;
}

function levelsFor(only: readonly string[], { rules }: LintSettings): LintSettings['rules'] {
  return Object.fromEntries(
    RULES.map(({ name }) => [name, only.includes(name) ? (rules[name] === 'warn' ? 'warn' : 'error') : 'off']),
  );
}
