/** Picks from a test's trail the commands that lie on the path of its final failure. */
import type { Site } from '../../language/probes.js';
import type { Hold, Values, Witness } from './trail.js';

export interface Step {
  readonly site: Site;
  /** One for each of the site's variables; undefined if they were lost. */
  readonly values: Values | undefined;
  /** Absent for a call that an `exit` inside it never came back to. */
  readonly witness: Witness | undefined;
}

/** How the body ended. */
export interface Ending {
  /** The link that it entered last. */
  readonly link: number;
  /** That link's status; undefined if the body was cut short. */
  readonly status: number | undefined;
}

/** From the innermost command out. Empty unless the trail leads to the very link that the marks blame. */
export function pathOf(trail: readonly Witness[], siteOf: (id: string) => Site | undefined, ending: Ending): Step[] {
  const last = trail.at(-1);
  if (!last) return [];
  const chain = [last];
  for (let outer = last, inner; (inner = trail.at(-chain.length - 1)); outer = inner) {
    if (!isCalledBy(inner, outer) || (inner.status !== outer.status && siteOf(inner.id)?.sequel === 'none')) break;
    chain.push(inner);
  }
  const steps = [
    ...chain.reverse().map((witness) => stepOf(siteOf(witness.id), witness.values, witness)),
    ...last.calls.toReversed().map(({ id, values }) => stepOf(siteOf(id), values, undefined)),
  ];
  if (!steps.every((step) => step !== undefined)) return [];
  const link = steps.find(({ site }) => typeof site.owner === 'number');
  if (link?.site.owner !== ending.link) return [];
  const exits = siteOf(last.id)?.sequel === 'exit';
  const cameBack = last.calls.length === 0 && ending.status !== undefined;
  const fits = link.witness?.status === ending.status || link.site.sequel !== 'none';
  return exits || (cameBack && fits) ? steps : [];
}

function isCalledBy({ calls }: Witness, outer: Witness): boolean {
  const path = (holds: readonly Hold[]): string => holds.map(({ id, serial }) => `${id}.${serial}`).join();
  return outer.hold !== undefined && path(calls) === path([...outer.calls, outer.hold]);
}

function stepOf(site: Site | undefined, values: Values, witness: Witness | undefined): Step | undefined {
  return site && { site, values: values.length === site.variables.length ? values : undefined, witness };
}
