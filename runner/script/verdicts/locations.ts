/** Selects the tests of one script by `FILE:LINE[:COLUMN]`. */
import type { InspectedScript, TestOrigin, TestOrigins } from '../../language.js';
import type { Definition } from '../../plugin.js';
import type { ScriptLocation } from '../job.js';

/** What a run with `FILE:LINE` does with a test: run it, run it as set-up for a selected one, or skip it. */
export type Role = 'selected' | 'set-up' | 'later';

interface Target {
  readonly location: ScriptLocation;
  readonly definitions: readonly Definition[];
}

/** A test as the shell has announced it. */
export interface AnnouncedTest {
  readonly title: string;
  readonly body: Buffer;
  readonly definition: Definition | undefined;
}

/** Returns everything that a line can select: the definitions, and the calls of functions that make tests. */
export function selectable(inspection: InspectedScript | undefined): Definition[] {
  return inspection ? [...inspection.definitions, ...inspection.origins.helperCalls()] : [];
}

/** Gives each test of a script its role, and keeps track of which locations a test has matched. */
export class LocationSelection {
  private readonly targets: readonly Target[];
  private readonly matched = new Set<Definition>();
  /** Whether no further test can be selected. */
  private finished = false;

  /** Throws if a location is in no definition. `definitions` is the result of `selectable`. */
  constructor(
    private readonly path: string,
    locations: readonly ScriptLocation[],
    definitions: readonly Definition[],
    private readonly origins?: TestOrigins,
  ) {
    this.targets = locations.map((location) => ({ location, definitions: definitionsAt(path, location, definitions) }));
  }

  /** The definitions at the locations. */
  get selected(): Definition[] {
    return this.targets.flatMap(({ definitions }) => definitions);
  }

  /** Whether a test has been skipped because it comes after the selected ones. */
  get hasSkipped(): boolean {
    return this.finished;
  }

  /** Returns the role of the next test. Call it once for each test, in the order they run. */
  roleOf({ title, body, definition }: AnnouncedTest): Role {
    const { selected, matched, origins } = this;
    const { calls, line }: TestOrigin = origins?.originOf(title, body, definition) ?? { calls: [], line: 0 };
    // If the call is uncertain, run the test: one test too many is better than a missing one.
    const sources = this.finished && calls.length > 1 ? [definition] : [definition, ...calls];
    const hits = selected.filter((each) => sources.includes(each));
    for (const each of hits) matched.add(each);
    if (hits.length > 0) return 'selected';
    this.finished ||= selected.every(
      (each) => matched.has(each) && (each.once || line > (origins?.lastLineOf(each) ?? Infinity)),
    );
    return this.finished ? 'later' : 'set-up';
  }

  /** Returns the locations, as `FILE:LINE`, that no test has matched so far. */
  unmatched(): string[] {
    return this.targets
      .filter(({ definitions }) => !definitions.some((each) => this.matched.has(each)))
      .map(({ location }) => locationText(this.path, location));
  }
}

/** Returns a location as it is written on the command line. */
export function locationText(path: string, { line, column }: ScriptLocation): string {
  return column === undefined ? `${path}:${line}` : `${path}:${line}:${column}`;
}

/** Returns the shortest location that selects only this definition, or undefined if it is in another file. */
export function locationOf(
  path: string,
  definition: Definition,
  all: readonly Definition[],
): ScriptLocation | undefined {
  const { file, line, column } = definition.at;
  if (file !== path) return undefined;
  return definitionsAt(path, { line }, all).length > 1 ? { line, column } : { line };
}

/** Returns the definitions on a line. The column only chooses among several. Throws if there is none. */
function definitionsAt(path: string, location: ScriptLocation, all: readonly Definition[]): Definition[] {
  const { line, column } = location;
  const own = all.filter(({ at }) => at.file === path);
  const distance = ({ at, end = at }: Definition): number => Math.max(at.line - line, line - end.line, 0);
  const onLine = own.filter((each) => distance(each) === 0);
  if (onLine.length === 0) {
    const [nearest] = own.toSorted((a, b) => distance(a) - distance(b));
    const hint = nearest
      ? `the nearest is '${nearest.title}' at ${path}:${nearest.at.line}`
      : 'no test is defined in this file, so select one by its number with --run';
    throw new Error(`${locationText(path, location)} is not in a test; ${hint}`);
  }
  if (column === undefined) return onLine;
  const atColumn = onLine.filter(
    ({ at, end = at }) => (at.line < line || at.column <= column) && (end.line > line || column < end.column),
  );
  return atColumn.length > 0 ? atColumn : onLine;
}
