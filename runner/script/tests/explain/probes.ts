/** The text of the probes, whose functions are in harness/probes.sh. */
import type { Probes } from '../../../plugin.js';

/** Stands between values in one string. Values that hold it no longer add up, and are not shown. */
export const GAP = '\x1f\x1c';

/** Starts the copy of a script that the shell has gone to another directory for. */
export const COME_BACK = 'shtest_come_back; ';

/** One word, in which a variable that is set gives `=` and its value. */
function valuesOf(variables: readonly string[]): string {
  const values = variables.map((name) => (/^[?#]$/.test(name) ? `=$${name}` : `\${${name}+=\${${name}}}`));
  return `"${values.map((value) => GAP + value).join('')}"`;
}

export function probesFor(traced: boolean): Probes {
  return {
    traced,
    // bash may write its trace to descriptor 4.
    hide: (commands) => `{ ${commands}; } 2>/dev/null 4>&2`,
    late: 'shtest_late',
    hold: ({ id, owner }, callee, variables) => `shtest_hold "$?" ${id} ${owner} ${callee} ${valuesOf(variables)}`,
    release: ({ id, owner }) => `shtest_release "$?" ${id} ${owner}`,
    failed: ({ id, owner }, variables, files, words) =>
      [
        `shtest_failed "$?" "$?" ${id} ${owner} ${valuesOf(variables)}`,
        ...files,
        ...(words.length > 0 ? [`"${GAP}"`, ...words] : []),
      ].join(' '),
    leaving: ({ id, owner }, variables, status) => `shtest_failed "$?" ${status} ${id} ${owner} ${valuesOf(variables)}`,
    standIn: {
      name: 'shtest_compare',
      resume: 'shtest_resume',
      keep: 'shtest_keep "$?" "$@"',
      kept: '"$shtest_operands"',
    },
    source: { locate: (file) => `shtest_locate "$?" ${file}`, located: '"$shtest_located"' },
  };
}
