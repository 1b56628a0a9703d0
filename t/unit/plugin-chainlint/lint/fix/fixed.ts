import { Checker } from '../../../../../plugin-chainlint/lint/check/checker.js';
import { adviceOf } from '../../../../../plugin-chainlint/lint/fix/declined.js';
import { fixFile } from '../../../../../plugin-chainlint/lint/fix/fix-file.js';
import { sourceOf } from '../../../../../plugin-chainlint/script/source/source.js';
import { scriptOf, SETTINGS } from '../../cases.js';

/** Returns the advice for each finding in a script. */
export function adviceIn(script, given = {}) {
  const { files } = new Checker({ ...SETTINGS, ...given }).check(sourceOf('case.sh', Buffer.from(script, 'latin1')));
  return files[0].findings.map(adviceOf);
}

/** Returns a script after --fix. Both are byte strings. */
export function afterFix(script, given = {}) {
  const settings = { ...SETTINGS, ...given };
  const { scope, files } = new Checker(settings).check(sourceOf('case.sh', Buffer.from(script, 'latin1')));
  return fixFile(files[0], scope, settings)?.after ?? script;
}

/** Each case is `[before, after]`, or just the text if it must be left. */
export function checkFixes(t, cases, settings, wrap = (body) => `${scriptOf(body)}test_done\n`) {
  for (const [behaviour, texts] of Object.entries(cases)) {
    const [before, after] = typeof texts === 'string' ? [texts, texts] : texts;
    const once = afterFix(wrap(before), settings);
    t.same([once, afterFix(once, settings)], [wrap(after), wrap(after)], behaviour);
  }
}
