import { Checker } from '../../../../../plugin-chainlint/lint/check/checker.js';
import { mend } from '../../../../../plugin-chainlint/lint/fix/mend.js';
import { sourceOf } from '../../../../../plugin-chainlint/script/source/source.js';
import { scriptOf, SETTINGS } from '../../cases.js';

/** A script after --fix. Both are byte strings. */
export function mended(script, given = {}) {
  const settings = { ...SETTINGS, ...given };
  const { scope, files } = new Checker(settings).check(sourceOf('case.sh', Buffer.from(script, 'latin1')));
  return mend(files[0], scope, settings)?.after ?? script;
}

/** Each case is `[before, after]`, or just the text if it must be left. */
export function checkFixes(t, cases, settings, wrap = (body) => `${scriptOf(body)}test_done\n`) {
  for (const [behaviour, texts] of Object.entries(cases)) {
    const [before, after] = typeof texts === 'string' ? [texts, texts] : texts;
    const once = mended(wrap(before), settings);
    t.same([once, mended(once, settings)], [wrap(after), wrap(after)], behaviour);
  }
}
