/** Counts the tests that were skipped for a missing prerequisite, for the summary of a run. */
import type { NeverSet, ScriptFacts } from '../language.js';
import type { Missing, Reporter, RunEvent } from '../report/events.js';
import { MissingTally } from '../report/missing.js';

export class SkipTally implements Reporter {
  private readonly tally = new MissingTally();
  /** The `neverSet` function of each running script, by the script's path. */
  private readonly neverSet = new Map<string, ScriptFacts['neverSet']>();

  report(event: RunEvent): void {
    if (event.kind === 'inspected' && event.facts) this.neverSet.set(event.script.path, cached(event.facts));
    else if (event.kind === 'result') this.tally.add(event.result.verdict, this.neverSet.get(event.script.path));
    else if (event.kind === 'script-end') this.neverSet.delete(event.script.path);
  }

  summary(): Missing[] {
    return this.tally.summary();
  }
}

/** Remembers each answer, because one may take a search of the whole suite. */
function cached(facts: ScriptFacts): ScriptFacts['neverSet'] {
  const answers = new Map<string, NeverSet | undefined>();
  return (name) => {
    if (!answers.has(name)) answers.set(name, facts.neverSet(name));
    return answers.get(name);
  };
}
