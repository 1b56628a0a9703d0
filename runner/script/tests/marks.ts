/** The marks that a plugin puts into a body; harness/marks.sh is their other side. */
import type { Marks } from '../../plugin.js';

/** The braces hide a mark from `set -x`, which in bash may write to descriptor 4. */
export const MARKS: Marks = {
  enter: (index) => `{ shtest_link ${index}; } 2>/dev/null 4>&2`,
  failed: '{ shtest_link_failed; } 2>/dev/null 4>&2',
  negated: (index, words) => `{ shtest_link_negated "$?" ${index} ${words}; } 2>/dev/null 4>&2`,
};
