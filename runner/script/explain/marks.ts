/** The shell text of marks and probes. harness/marks.sh and harness/probes.sh define the functions that they call. */
import type { Marks, Probes } from '../../language/probes.js';
import { isSecretName } from '../../report/redaction/variables.js';

/** Separates values in one string. If a value contains it, the count is wrong and no value is shown. */
export const GAP = '\x1f\x1c';

/** Hides commands from `set -x`, which in bash may write to descriptor 4. */
const hide = (commands: string): string => `{ ${commands}; } 2>/dev/null 4>&2`;

/** Returns one word in which each variable that is set expands to `=` and its value. */
function valuesOf(variables: readonly string[]): string {
  let word = '';
  for (const name of variables) word += GAP + (name === '?' || name === '#' ? `=$${name}` : `\${${name}+=\${${name}}}`);
  return `"${word}"`;
}

export const SOURCE: Probes['source'] = {
  locate: (file) => `shtest_locate "$?" ${file}`,
  located: '"$shtest_located"',
};

const PROBES: Omit<Probes, 'traced' | 'hasTailCalls' | 'tracesRedirections'> = {
  hide,
  inOwnShell: (commands) => `case \${shtest_pid-} in "$$") ${commands} ;; *) (exit "$?") ;; esac`,
  late: 'shtest_late',
  push: ({ id, owner }, callee, variables) => `shtest_push "$?" ${id} ${owner} ${callee} ${valuesOf(variables)}`,
  pop: ({ id, owner }) => `shtest_pop "$?" ${id} ${owner}`,
  failed({ id, owner }, variables, files, words) {
    const rest = words.length > 0 ? files.concat(`"${GAP}"`, words) : files;
    return [`shtest_failed "$?" "$?" ${id} ${owner} ${valuesOf(variables)}`].concat(rest).join(' ');
  },
  leaving: ({ id, owner }, variables, status) => `shtest_failed "$?" ${status} ${id} ${owner} ${valuesOf(variables)}`,
  secrets: { report: 'shtest_report_secrets "$?"', isName: isSecretName },
  testWrapper: {
    name: 'shtest_compare',
    resume: 'shtest_resume',
    keep: 'shtest_keep "$?" "$@"',
    kept: '"$shtest_operands"',
  },
  source: SOURCE,
};

const LIGHT = { enter: (index: number) => `shtest_enter ${index}`, pass: (index: number) => `shtest_step=${index}` };

export interface MarkOptions {
  readonly explain: boolean;
  /** Whether the run is under `-x`. */
  readonly traced: boolean;
  /** Whether a body may end before it can report its position, because the library evaluates it. */
  readonly abrupt: boolean;
  /** The name of the shell's executable file. */
  readonly shell: string;
}

export function marksFor({ explain, traced, abrupt, shell }: MarkOptions): Marks {
  const hasTailCalls = shell.startsWith('yash');
  const tracesRedirections = /^[lm]ksh/.test(shell);
  return {
    hasTailCalls,
    tracesRedirections,
    enter: (index) => hide(`shtest_link ${index}`),
    failed: hide('shtest_link_failed'),
    negated: (index, words) => hide(`shtest_link_negated "$?" ${index} ${words}`),
    light: traced ? undefined : abrupt ? { enter: LIGHT.enter } : LIGHT,
    probes: explain ? { traced, hasTailCalls, tracesRedirections, ...PROBES } : undefined,
  };
}
