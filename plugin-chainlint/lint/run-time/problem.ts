import type { Link } from '../../../runner/language/probes.js';
import type { Location } from '../../../runner/plugin.js';
import { asBytes, readable } from '../../../runner/text/bytes.js';
import type { ReachedCall } from '../../analysis/errors/reached-calls.js';
import { textOf } from '../../syntax/queries.js';
import type { Rule } from '../rules/rule.js';

/** What a run-time check reports, before levels, disable comments and suppressions are applied. */
export interface RunProblem {
  readonly rule: Rule;
  readonly message: string;
  /** Where to report it, then the calls that led there. It is empty for code that was built at run time. */
  readonly locations: readonly Location[];
  readonly command: Link;
  readonly status?: number | undefined;
}

const LONGEST_COMMAND = 200;

/** Returns the first line of a call, and its location. */
export function commandOf({ code, call }: ReachedCall): Link {
  const [line = ''] = textOf(code.tree.text, call).split('\n', 1);
  return { text: readable(asBytes(line.slice(0, LONGEST_COMMAND))), at: code.locate(call.start) };
}
