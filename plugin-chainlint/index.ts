/** The chainlint plugin: finds the commands of a test whose failure cannot reach its end. */
import type { PluginFactory } from '../runner/language.js';
import { Checker } from './lint/check/checker.js';
import { functionsOf } from './script/functions.js';
import { inspectionOf } from './inspection.js';
import { RULES } from './lint/rules/index.js';
import { sourceOf } from './script/source/source.js';
import { FILE_NAME } from './lint/suppressions/file.js';
import { SuppressionsFinder } from './lint/suppressions/finder.js';

const chainlint: PluginFactory = (settings) => {
  const checker = new Checker(settings);
  const finder = new SuppressionsFinder();
  return {
    name: 'chainlint',
    rules: RULES.map(({ name }) => name),
    reads: [FILE_NAME],
    functions: ({ content }, wanted) => functionsOf(content, checker.sourced, wanted),
    inspect({ path, content }) {
      try {
        return inspectionOf(checker.check(sourceOf(path, content)), checker, finder);
      } catch (error) {
        // With lint off, a script that is past chainlint's limits is the shell's to judge.
        if (settings.enabled) throw error;
        return { sourced: { paths: [], complete: false } };
      }
    },
  };
};

export default chainlint;
