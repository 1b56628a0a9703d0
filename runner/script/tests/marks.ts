/** The marks that a plugin puts into a body; harness/marks.sh is their other side. */
import type { Marks } from '../../plugin.js';
import { probesFor } from './explain/probes.js';

export interface Conditions {
  readonly explain: boolean;
  readonly traced: boolean;
  /** Whether a body may end with no chance to say where: under a time limit, or in a library's own hands. */
  readonly abrupt: boolean;
}

export function marksFor({ explain, traced, abrupt }: Conditions): Marks {
  const light = { enter: (index: number) => `shtest_enter ${index}`, pass: (index: number) => `shtest_step=${index}` };
  return {
    // The braces hide a mark from `set -x`, which in bash may write to descriptor 4.
    enter: (index) => `{ shtest_link ${index}; } 2>/dev/null 4>&2`,
    failed: '{ shtest_link_failed; } 2>/dev/null 4>&2',
    negated: (index, words) => `{ shtest_link_negated "$?" ${index} ${words}; } 2>/dev/null 4>&2`,
    light: traced ? undefined : abrupt ? { enter: light.enter } : light,
    probes: explain ? probesFor(traced) : undefined,
  };
}
