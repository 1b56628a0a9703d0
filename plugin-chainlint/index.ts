/** The entry point of plugin-chainlint: the implementation of the runner's `Language` interface. */
import type { Language, LanguageOptions } from '../runner/language.js';
import type { LintSettings } from '../runner/plugin.js';
import { commandsWhere } from './analysis/commands/table.js';
import { inspectionOf } from './inspection.js';
import { type CheckedScript, Checker } from './lint/check/checker.js';
import { RULES } from './lint/rules/index.js';
import { FILE_NAME } from './lint/suppressions/file.js';
import { SuppressionsFinder } from './lint/suppressions/finder.js';
import { UnusedEntries } from './lint/suppressions/survey.js';
import { acceptedOptions } from './analysis/accepted-options.js';
import { functionsOf } from './script/functions.js';
import { sourceOf } from './script/source/source.js';

export default function chainlint(settings: LintSettings, options: LanguageOptions = {}): Language {
  const checker = new Checker(settings);
  const plugins = options.plugins?.map((create) => create(settings)) ?? [];
  const context = { checker, plugins, finder: new SuppressionsFinder(), unused: new UnusedEntries(), options };
  return {
    rules: [...RULES.map(({ name }) => name), ...plugins.flatMap(({ rules }) => rules ?? [])],
    configFiles: [FILE_NAME, ...plugins.flatMap(({ reads }) => reads ?? [])],
    programs: commandsWhere(({ origin }) => !origin),
    functions: ({ content }, wanted) => functionsOf(content, checker.sourced, wanted),
    acceptedOptions,
    inspect({ path, content }) {
      let checked: CheckedScript;
      try {
        checked = checker.check(sourceOf(path, content));
      } catch (error) {
        // With lint off, a script that cannot be parsed still runs, without instrumentation.
        if (settings.enabled) throw error;
        return undefined;
      }
      return inspectionOf(checked, context);
    },
  };
}
