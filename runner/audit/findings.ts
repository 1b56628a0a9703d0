/** Converts the crashes that tests did not notice to findings, which are reported like those of `shtest lint`. */
import { resolve } from '../text/paths.js';
import type { InspectedScript, LintFinding } from '../language.js';
import type { Frame } from '../language/interception.js';
import type { Location } from '../plugin.js';
import { commandText } from '../text/quote.js';
import { oneLine } from '../text/visible.js';
import type { LostCrash } from './experiments.js';
import type { AuditedTest } from './messages.js';

export const RULE = 'lost-crash';
const LONGEST_CALL = 200;
const ADVICE =
  'run it as its own command in the && chain, not in a pipe or a $( ); if it must fail, use test_must_fail';

export interface AuditFinding extends LintFinding {
  readonly title: string;
  readonly advice: string;
  readonly via: readonly Location[];
  readonly call: string;
  readonly stack: readonly (Location & { readonly function: string | null })[];
}

/** Returns the arguments of the shtest command that fixes a line, if there is one. */
export type FixFinder = (at: Location) => readonly string[] | undefined;

/** Returns a `FixFinder` that uses the `masked-exit` findings of a lint run. */
export function fixFinderFor(inspection: InspectedScript | undefined): FixFinder {
  return ({ file, line }) => {
    const there = (inspection?.findings ?? []).filter(
      ({ rule, at }) => rule === 'masked-exit' && at.line === line && resolve(at.file) === resolve(file),
    );
    return there.length > 0 ? inspection?.explain(there).fix : undefined;
  };
}

/** Returns a script's findings. All iterations of a loop make one finding. */
export function findingsOf(script: string, tests: readonly AuditedTest[], findFix: FixFinder): AuditFinding[] {
  return tests.flatMap(({ title, at: definedAt, lost }) => {
    const fallback = definedAt ?? { file: script, line: 1, column: 1 };
    const byCall = new Map<string, { first: LostCrash; count: number }>();
    for (const crash of lost) {
      const key = JSON.stringify(crash.stack.some(({ at }) => at) ? crash.stack : crash);
      const { first, count } = byCall.get(key) ?? { first: crash, count: 0 };
      byCall.set(key, { first, count: count + 1 });
    }
    return [...byCall.values()].map(({ first: { call, stack }, count }) => {
      const [at = fallback, ...callers] = stack.map((frame) => frame.at ?? fallback);
      const fix = findFix(at);
      const notes = [
        describeStack(stack, fallback),
        count > 1 && `and ${count - 1} more of its calls`,
        fix && `fix it with: ${commandText(['shtest', ...fix])}`,
      ].filter(Boolean);
      const shown = oneLine(call.length > LONGEST_CALL ? `${call.slice(0, LONGEST_CALL)}...` : call);
      const message = `the test would still pass if this call crashed: ${shown}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
      const frames = [at, ...callers].map((place, index) => ({ ...place, function: stack[index]?.helper ?? null }));
      const via = [...callers, fallback];
      return { rule: RULE, severity: 'error', message, advice: ADVICE, title, at, via, call, stack: frames };
    });
  });
}

function describeStack(stack: readonly Frame[], fallback: Location): string {
  return stack
    .flatMap(({ helper }, index) => {
      const { file, line } = stack[index + 1]?.at ?? fallback;
      return helper === undefined ? [] : `in ${helper}, called at ${file}:${line}`;
    })
    .join(', ');
}
