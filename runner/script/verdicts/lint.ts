import type { InspectedScript, LintFinding, Sourced } from '../../language.js';
import type { ErrorMessage, RunFinding, TestWithErrors } from '../../language/errors.js';
import type { Definition, RunningTest } from '../../plugin.js';
import type { Diagnostics, Reporter } from '../../report/events.js';
import { decode } from '../../text/decode.js';
import { commandText } from '../../text/quote.js';
import type { Job, ScriptLocation } from '../job.js';
import { type AnnouncedTest, locationOf, LocationSelection, selectable } from './locations.js';

/**
 * Parses and lints a job's script, and emits the `inspected` event, even if the script is refused with an error.
 * Returns undefined for a script in another language.
 */
export function inspectScript(job: Job, content: Buffer, emit?: Reporter['report']): InspectedScript | undefined {
  const { script, language, interpreter } = job;
  if (!interpreter.isShell) return undefined;
  let facts: InspectedScript | undefined;
  try {
    return (facts = language.inspect({ path: script.path, content }));
  } finally {
    emit?.({ kind: 'inspected', script, configFiles: language.configFiles, facts });
  }
}

/** Assigns the findings of one script to its tests, and turns them into diagnostics. */
export class ScriptLint {
  readonly definitions: readonly Definition[];
  readonly sourced: Sourced;
  /** The tests that `FILE:LINE` selects. Undefined if the job does not select tests by location. */
  readonly locations: LocationSelection | undefined;
  /** The errors of each definition. An error without a definition is its own key. */
  private readonly errors = new Map<Definition | LintFinding, LintFinding[]>();
  /** For each key of `errors`, the number of the test whose report shows the source. */
  private readonly shownAt = new Map<Definition | LintFinding, number>();
  private byTitle: Map<string, Definition | undefined> | undefined;

  /** `self` is the command that starts shtest, for the fix command in a report. */
  constructor(
    readonly inspection: InspectedScript | undefined,
    private readonly self: readonly string[],
    private readonly job: Pick<Job, 'script' | 'locations'>,
  ) {
    this.definitions = inspection?.definitions ?? [];
    this.locations =
      job.locations &&
      new LocationSelection(job.script.path, job.locations, selectable(inspection), inspection?.origins);
    this.sourced = inspection?.sourced ?? { paths: [], complete: false };
    for (const finding of inspection?.findings ?? []) {
      if (finding.severity !== 'error') continue;
      const owner = finding.definition ?? finding;
      const findings = this.errors.get(owner) ?? [];
      this.errors.set(owner, findings);
      findings.push(finding);
    }
  }

  /** Returns the definition that made a test. */
  match(test: RunningTest): Definition | undefined {
    return this.inspection?.match(test) ?? (test.body.length === 0 ? this.matchTitle(decode(test.title)) : undefined);
  }

  /**
   * Returns where a test comes from: its definition, or else the call that made it. `argument` selects the test on the
   * command line, and is undefined if the test is defined in another file.
   */
  locationOf({ title, body, definition }: AnnouncedTest): {
    at: Diagnostics['at'];
    argument?: ScriptLocation | undefined;
  } {
    const { path } = this.job.script;
    if (definition && definition.at.file !== path) return { at: definition.at };
    const calls = this.inspection?.origins.originOf(title, body, definition).calls ?? [];
    const source = calls.length === 1 ? calls[0] : definition;
    return {
      at: (definition ?? source)?.at,
      argument: source && locationOf(path, source, selectable(this.inspection)),
    };
  }

  /** Returns the location and the lint errors of a test that is known only from its line of TAP. */
  lookUp(title: string, number: number): { at: Diagnostics['at']; flaw: Diagnostics | undefined } {
    const definition = this.matchTitle(title);
    this.locations?.roleOf({ title, body: Buffer.alloc(0), definition });
    return { at: definition?.at, flaw: this.flawOf(definition, number) };
  }

  /** Returns a definition's lint errors. Only its first test gets the annotated source; later ones refer to that test. */
  flawOf(definition: Definition | undefined, number: number): Diagnostics | undefined {
    const findings = definition && this.errors.get(definition);
    if (!findings) return undefined;
    const first = this.shownAt.get(definition);
    if (first === undefined) {
      this.shownAt.set(definition, number);
      return this.describe(findings);
    }
    const { message, rule, at } = summary(findings);
    return { message: `${message} (its source is shown at test ${first} of this script)`, rule, at };
  }

  /** Returns the errors that have not been reported with any test. */
  unreported(): { title: string; diagnostics: Diagnostics }[] {
    return [...this.errors]
      .filter(([owner]) => !this.shownAt.has(owner))
      .map(([owner, findings]) => ({
        title: 'title' in owner ? owner.title : `lint: ${owner.rule}`,
        diagnostics: this.describe(findings),
      }));
  }

  /** Returns the script's warnings, or only those of one definition. */
  warnings(only?: Definition): Diagnostics[] {
    const warnings = this.inspection?.findings.filter(({ severity }) => severity === 'warn') ?? [];
    return warnings.filter(({ definition }) => !only || definition === only).map((finding) => this.describe([finding]));
  }

  checkErrors(test: TestWithErrors): readonly RunFinding[] {
    return this.inspection?.checkErrors(test) ?? [];
  }

  checkLoops(errors: readonly ErrorMessage[]): readonly RunFinding[] {
    return (errors.length > 0 ? this.inspection?.checkLoops(errors) : undefined) ?? [];
  }

  /** Returns the definition with this title, unless several have it. */
  private matchTitle(title: string): Definition | undefined {
    if (!this.byTitle) {
      this.byTitle = new Map();
      for (const each of this.definitions)
        this.byTitle.set(each.title, this.byTitle.has(each.title) ? undefined : each);
    }
    return this.byTitle.get(title);
  }

  private describe(findings: readonly LintFinding[]): Diagnostics {
    const explanation = this.inspection?.explain(findings);
    return {
      ...summary(findings),
      source: explanation?.source,
      caret: explanation?.caret?.bind(explanation),
      fix: explanation?.fix && commandText([...this.self, ...explanation.fix]),
    };
  }
}

function summary(findings: readonly LintFinding[]): Diagnostics {
  return {
    message: [...new Set(findings.map(({ message }) => message))].join('; '),
    rule: findings[0]?.rule,
    at: findings[0]?.at,
  };
}
