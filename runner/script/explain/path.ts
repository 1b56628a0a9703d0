/** Picks the commands that led to a test's final failure from its failure log. */
import type { ProbeSite } from '../../language/probes.js';
import type { Frame, Values, FailureRecord } from './failure-log.js';

export interface Step {
  readonly site: ProbeSite;
  /** The value of each of the site's variables. Undefined if they could not be recorded. */
  readonly values: Values | undefined;
  /** The record of its failure. Absent for a call that never returned, because an `exit` ran inside it. */
  readonly record: FailureRecord | undefined;
}

/** How the body ended. */
export interface Ending {
  /** The index of the last command of the `&&` chain that started. */
  readonly link: number;
  /** That command's status. Undefined if the body was interrupted. */
  readonly status: number | undefined;
}

/**
 * Returns the steps from the innermost command outwards, or none if the log does not lead to the link that failed.
 */
export function pathOf(
  log: readonly FailureRecord[],
  siteOf: (id: string) => ProbeSite | undefined,
  ending: Ending,
): Step[] {
  const last = log.at(-1);
  if (!last) return [];
  const chain = [last];
  for (let outer = last, inner; (inner = log.at(-chain.length - 1)); outer = inner) {
    if (!isCalledBy(inner, outer) || (inner.status !== outer.status && siteOf(inner.id)?.followedBy === 'none')) break;
    chain.push(inner);
  }
  const steps = [
    ...chain.reverse().map((record) => stepOf(siteOf(record.id), record.values, record)),
    ...last.calls.toReversed().map(({ id, values }) => stepOf(siteOf(id), values, undefined)),
  ];
  if (!steps.every((step) => step !== undefined)) return [];
  const link = steps.find(({ site }) => typeof site.owner === 'number');
  if (link?.site.owner !== ending.link) return [];
  const exits = siteOf(last.id)?.followedBy === 'exit';
  const cameBack = last.calls.length === 0 && ending.status !== undefined;
  const fits = link.record?.status === ending.status || link.site.followedBy !== 'none';
  return exits || (cameBack && fits) ? steps : [];
}

function isCalledBy({ calls }: FailureRecord, outer: FailureRecord): boolean {
  const path = (frames: readonly Frame[]): string => frames.map(({ id, serial }) => `${id}.${serial}`).join();
  return outer.frame !== undefined && path(calls) === path([...outer.calls, outer.frame]);
}

function stepOf(site: ProbeSite | undefined, values: Values, record: FailureRecord | undefined): Step | undefined {
  return site && { site, values: values.length === site.variables.length ? values : undefined, record };
}
