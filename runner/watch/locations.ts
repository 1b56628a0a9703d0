/** Follows the selected tests while edits move them to other lines, or give them other numbers. */
import type { Definition } from '../plugin.js';
import type { Result } from '../report/events.js';
import type { Job, ScriptLocation } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import { inspectScript } from '../script/verdicts/lint.js';
import { locationOf, LocationSelection, selectable } from '../script/verdicts/locations.js';

/** What a definition looked like when it was last seen. */
interface Seen {
  readonly title: string;
  readonly body: string;
  /** Its position among the definitions of its script, and their number. */
  readonly index: number;
  readonly count: number;
}

/** The selected tests of one script. */
export class FollowedLocations {
  private seen: readonly Seen[] | undefined;

  constructor(public current: readonly ScriptLocation[]) {}

  /** Returns the job with the tests' present locations. Throws if one of the tests cannot be found. */
  applyTo(job: Job): Job {
    const { path } = job.script;
    const inspection = inspectScript(job, readScript(path));
    const own = selectable(inspection).filter(({ at }) => at.file === path);
    const error = inspection?.findings.find(({ severity }) => severity === 'error');
    const cause = error ? `; ${error.at.file}:${error.at.line}: ${error.message}` : '';
    const found =
      this.seen?.map(
        (seen) => findAgain(seen, own) ?? fail(`cannot find the test '${seen.title}' in ${path}${cause}`),
      ) ?? new LocationSelection(path, this.current, own).selected;
    this.seen = found.map((each) => ({
      title: each.title,
      body: each.body.text,
      index: own.indexOf(each),
      count: own.length,
    }));
    this.current = found.flatMap((each) => locationOf(path, each, own) ?? []);
    return { ...job, locations: this.current };
  }
}

/** A test that is selected by its number, because it is not defined in the script's own file. */
export interface NumberedTest {
  readonly number: number;
  readonly title: string;
}

/** Finds a test among the results of a later run: by its title, or else by its number. */
export function findNumbered(test: NumberedTest, all: readonly Result[]): NumberedTest | undefined {
  const distance = ({ number }: NumberedTest): number => Math.abs(number - test.number);
  const [titled] = all.filter(({ title }) => title === test.title).sort((a, b) => distance(a) - distance(b));
  // An error of the script has a number too.
  return titled ?? all.find(({ number, broken }) => number === test.number && !broken);
}

/** Finds a definition in the edited script: by its title and body, then by either, and last by its position. */
function findAgain({ title, body, index, count }: Seen, all: readonly Definition[]): Definition | undefined {
  const distance = (each: Definition): number => Math.abs(all.indexOf(each) - index);
  const titled = all.filter((each) => each.title === title).sort((a, b) => distance(a) - distance(b));
  const hasBody = (each: Definition): boolean => each.body.text === body;
  // If a test has been removed, another one with the same body must not take its place.
  const renamed = all.length >= count ? all.filter(hasBody) : [];
  return (
    titled.find(hasBody) ??
    titled[0] ??
    (renamed.length === 1 ? renamed[0] : undefined) ??
    (all.length === count ? all[index] : undefined)
  );
}

function fail(message: string): never {
  throw new Error(message);
}
