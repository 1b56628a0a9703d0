/** From lost crashes, findings in the terms of `shtest lint`. */
import { resolve } from '../text/paths.js';
import type { InspectedScript, LintFinding } from '../language.js';
import type { Frame } from '../language/interception.js';
import type { Location } from '../plugin.js';
import { commandText } from '../text/quote.js';
import { oneLine } from '../text/visible.js';
import type { LostCrash } from './experiments.js';
import type { AuditedTest } from './results.js';
import { redactorFor } from '../report/redaction/redactor.js';

export const RULE = 'lost-crash';
const LONGEST_CALL = 200;
const ADVICE = 'let its status reach the && chain, or expect a failure with test_must_fail';

export interface AuditFinding extends LintFinding {
  readonly title: string;
  readonly advice: string;
  readonly via: readonly Location[];
  readonly call: string;
  readonly stack: readonly (Location & { readonly function: string | null })[];
}

/** Gives the arguments of the shtest command that mends a line, if one does. */
export type Mender = (at: Location) => readonly string[] | undefined;

/** `inspection` has the findings of masked-exit. */
export function menderFor(inspection: InspectedScript | undefined): Mender {
  return ({ file, line }) => {
    const there = (inspection?.findings ?? []).filter(
      ({ rule, at }) => rule === 'masked-exit' && at.line === line && resolve(at.file) === resolve(file),
    );
    return there.length > 0 ? inspection?.explain(there).fix : undefined;
  };
}

/** The rounds of a loop make one finding. */
export function findingsOf(script: string, tests: readonly AuditedTest[], mend: Mender): AuditFinding[] {
  return tests.flatMap(({ title, definition, lost }) => {
    const fallback = definition?.at ?? { file: script, line: 1, column: 1 };
    const rounds = new Map<string, { first: LostCrash; count: number }>();
    for (const crash of lost) {
      const key = JSON.stringify(crash.stack.some(({ at }) => at) ? crash.stack : crash);
      const { first, count } = rounds.get(key) ?? { first: crash, count: 0 };
      rounds.set(key, { first, count: count + 1 });
    }
    return [...rounds.values()].map(({ first: { call, stack }, count }) => {
      const [at = fallback, ...callers] = stack.map((frame) => frame.at ?? fallback);
      const fix = mend(at);
      const notes = [
        describeStack(stack, fallback),
        count > 1 && `and ${count - 1} more of its calls`,
        fix && `mend it with: ${commandText(['shtest', ...fix])}`,
      ].filter(Boolean);
      const whole = redactorFor(script).text(call);
      const shown = oneLine(whole.length > LONGEST_CALL ? `${whole.slice(0, LONGEST_CALL)}...` : whole);
      const message = `the test passes though this crashes: ${shown}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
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
