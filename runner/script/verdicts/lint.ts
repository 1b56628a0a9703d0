import { decode } from '../../text/decode.js';
import type { Inspection, Plugin, RunningTest, Sourced } from '../../language.js';
import type { Definition, Finding, Script } from '../../plugin.js';
import type { Diagnostics } from '../../report/events.js';
import { commandText } from '../../text/quote.js';

/** What the plugins, together, know of one script. */
export class ScriptLint {
  readonly definitions: Definition[] = [];
  readonly sourced: Sourced;
  readonly inspections: Inspection[] = [];
  /** The one that prepares bodies. It alone is asked for probes, since it alone is asked about sites. */
  readonly preparer: Inspection | undefined;
  private readonly finders = new Map<Finding, Inspection>();
  /** Errors, by their definition or, without one, by themselves. */
  private readonly flaws = new Map<Definition | Finding, Finding[]>();
  private readonly shownAt = new Map<Definition | Finding, number>();
  private byTitle: Map<string, Definition | undefined> | undefined;

  constructor(
    script: Script,
    plugins: readonly Plugin[],
    private readonly self: readonly string[],
  ) {
    for (const plugin of plugins) {
      const inspection = plugin.inspect(script, this.definitions);
      this.inspections.push(inspection);
      for (const definition of inspection.definitions ?? []) this.definitions.push(definition);
      for (const finding of inspection.findings ?? []) this.add(finding, inspection);
    }
    this.sourced = this.inspections.find(({ sourced }) => sourced)?.sourced ?? { paths: [], complete: false };
    this.preparer = this.inspections.find(({ prepare }) => prepare);
  }

  match(test: RunningTest): Definition | undefined {
    for (const inspection of this.inspections) {
      const definition = inspection.match?.(test);
      if (definition) return definition;
    }
    return test.body.length === 0 ? this.matchTitle(decode(test.title)) : undefined;
  }

  /** For a test known only by its TAP line. */
  lookUp(title: string, number: number): { at: Diagnostics['at']; flaw: Diagnostics | undefined } {
    const definition = this.matchTitle(title);
    return { at: definition?.at, flaw: this.flawOf(definition, number) };
  }

  /** The one definition with that title. */
  private matchTitle(title: string): Definition | undefined {
    if (!this.byTitle) {
      this.byTitle = new Map();
      for (const each of this.definitions)
        this.byTitle.set(each.title, this.byTitle.has(each.title) ? undefined : each);
    }
    return this.byTitle.get(title);
  }

  /** The first test of a flawed definition gets the annotated source; later ones point to it. */
  flawOf(definition: Definition | undefined, number: number): Diagnostics | undefined {
    const findings = definition && this.flaws.get(definition);
    if (!findings) return undefined;
    const first = this.shownAt.get(definition);
    if (first === undefined) {
      this.shownAt.set(definition, number);
      return this.describe(findings);
    }
    const { message, rule, at } = summary(findings);
    return { message: `${message} (its source is shown at test ${first} of this script)`, rule, at };
  }

  /** The errors that no test has carried. */
  unreported(): { title: string; diagnostics: Diagnostics }[] {
    return [...this.flaws]
      .filter(([owner]) => !this.shownAt.has(owner))
      .map(([owner, findings]) => ({
        title: 'title' in owner ? owner.title : `lint: ${owner.rule}`,
        diagnostics: this.describe(findings),
      }));
  }

  warnings(): Diagnostics[] {
    return [...this.finders.keys()]
      .filter(({ severity }) => severity === 'warn')
      .map((finding) => this.describe([finding]));
  }

  private add(finding: Finding, finder: Inspection): void {
    this.finders.set(finding, finder);
    if (finding.severity !== 'error') return;
    const owner = finding.definition ?? finding;
    const findings = this.flaws.get(owner) ?? [];
    findings.push(finding);
    this.flaws.set(owner, findings);
  }

  private describe(findings: readonly Finding[]): Diagnostics {
    const finder = findings[0] && this.finders.get(findings[0]);
    const own = findings.filter((finding) => this.finders.get(finding) === finder);
    const explanation = finder?.explain?.(own);
    const body = findings[0]?.definition?.body;
    return {
      ...summary(findings),
      source:
        explanation?.source ??
        body?.text
          .trimEnd()
          .split('\n')
          .map((text, index) => ({ line: body.line + index, text })),
      // One plugin's carets would hide another's findings.
      caret: explanation && own.length === findings.length ? (colour) => explanation.caret(colour) : undefined,
      fix: explanation?.fix && commandText([...this.self, ...explanation.fix]),
    };
  }
}

function summary(findings: readonly Finding[]): Diagnostics {
  return {
    message: [...new Set(findings.map(({ message }) => message))].join('; '),
    rule: findings[0]?.rule,
    at: findings[0]?.at,
  };
}
