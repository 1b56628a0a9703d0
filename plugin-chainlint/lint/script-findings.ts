/** The findings of one script, from the rules and from plugins, in the form that test runs and the editor use. */
import type { LintFinding } from '../../runner/language.js';
import type { Definition, Detail, Explanation, LintSettings } from '../../runner/plugin.js';
import { asBytes, readable } from '../../runner/text/bytes.js';
import type { TestDefinition } from '../script/find.js';
import { PublishedDefinition } from '../script/published.js';
import type { CheckedScript } from './check/checker.js';
import { type FileFinding, locationOf } from './check/finding.js';
import { placeFindings } from './check/outside.js';
import { detailOf } from './editing/detail.js';
import { fixArguments } from './fix/records.js';
import { annotate, contextOf, plainMark } from './output/annotate.js';
import { caret } from './output/caret.js';
import type { PluginFinding } from './plugins/run.js';
import type { SuppressionsFinder } from './suppressions/finder.js';
import { applySuppressions, type Suppressions } from './suppressions/suppressions.js';

export class ScriptFindings {
  readonly findings: readonly LintFinding[];
  readonly suppressed: readonly LintFinding[];
  readonly placedPluginFindings: readonly FileFinding[];
  /** The suppressions that apply to the script. Undefined if the script has no suppressions file, or lint is off. */
  readonly suppressions: Suppressions | undefined;
  /** For each definition, the built-in rules that report an error in it. */
  readonly brokenRules = new Map<TestDefinition, Set<string>>();
  private readonly inFile = new Map<LintFinding, FileFinding>();
  private readonly fromPlugin = new Map<LintFinding | FileFinding, PluginFinding>();
  private published: Map<TestDefinition, Definition> | undefined;

  constructor(
    private readonly checked: CheckedScript,
    private readonly definitions: readonly PublishedDefinition[],
    pluginFindings: readonly PluginFinding[],
    private readonly settings: LintSettings,
    private readonly finder: SuppressionsFinder,
  ) {
    const placed = placeFindings(pluginFindings, checked.scope);
    this.placedPluginFindings = placed;
    for (const finding of placed) this.fromPlugin.set(finding, finding.original);
    const all = [...checked.files.flatMap(({ findings }) => findings), ...placed];
    this.suppressions = this.findSuppressions(all.length > 0);
    const { findings, suppressed } = applySuppressions(this.suppressions, all, checked.files);
    this.findings = findings.map((finding) => this.publish(finding));
    this.suppressed = suppressed.map((finding) => this.publish(finding));
    for (const finding of findings) {
      const { definition, rule, severity } = finding;
      if (definition && severity === 'error' && !this.fromPlugin.has(finding))
        this.brokenRules.set(definition, (this.brokenRules.get(definition) ?? new Set<string>()).add(rule));
    }
  }

  /** Returns the explanation of some findings. They belong to one definition, or are a single finding without one. */
  explain(findings: readonly LintFinding[]): Explanation {
    const inspection = findings[0] && this.fromPlugin.get(findings[0])?.inspection;
    if (!inspection?.explain) return this.annotate(findings);
    const own = findings
      .flatMap((each) => this.fromPlugin.get(each) ?? [])
      .filter((each) => each.inspection === inspection);
    const explanation = inspection.explain(own.map(({ reported }) => reported));
    // The terminal shows carets in place of the messages, so they must cover every finding.
    return own.length === findings.length ? explanation : { source: explanation.source, fix: explanation.fix };
  }

  detail(finding: LintFinding): Detail | undefined {
    const { script } = this.checked.scope;
    const plugin = this.fromPlugin.get(finding);
    const placed = this.inFile.get(finding);
    const own = plugin?.inspection.detail?.(plugin.reported);
    return own ?? (placed?.source === script.source ? detailOf(placed, script) : undefined);
  }

  private annotate(findings: readonly LintFinding[]): Explanation {
    const all = findings.flatMap((finding) => this.inFile.get(finding) ?? []);
    const fix = fixArguments(all, this.checked.scope.script.source.path, this.settings);
    const definition = findings[0]?.definition;
    if (definition && !(definition instanceof PublishedDefinition)) return { source: linesOfBody(definition), fix };
    const [first] = all;
    const together = all.filter((each) => each.source === first?.source && each.definition === first.definition);
    const lines = first ? annotate(first.source, contextOf(first), together, plainMark) : [];
    const source = lines.map(({ line, text }) => ({ line, text: readable(asBytes(text)) }));
    return together.length === all.length ? { source, fix, caret: (colour) => caret(all, colour) } : { source, fix };
  }

  private findSuppressions(hasFindings: boolean): Suppressions | undefined {
    return this.settings.enabled ? this.finder.find(this.checked.scope.script.source.path, hasFindings) : undefined;
  }

  private publish(finding: FileFinding): LintFinding {
    const { rule, severity, message, definition } = finding;
    this.published ??= new Map(this.definitions.map((each) => [each.definition, each]));
    const plugin = this.fromPlugin.get(finding);
    const result = plugin
      ? { rule, severity, message: plugin.message, at: plugin.at, definition: plugin.definition }
      : {
          rule,
          severity,
          message: message.text,
          at: locationOf(finding),
          definition: definition && this.published.get(definition),
        };
    this.inFile.set(result, finding);
    if (plugin) this.fromPlugin.set(result, plugin);
    return result;
  }
}

function linesOfBody({ body }: Definition): Explanation['source'] {
  const lines = body.text.trimEnd().split('\n');
  return lines.map((text, index) => ({ line: body.line + index, text }));
}
