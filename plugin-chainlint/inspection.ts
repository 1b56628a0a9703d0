/** Connects a checked script to the runner: its findings, its test definitions and its instrumentation. */
import { bytesIn, type ByteString } from '../runner/text/bytes.js';
import type { InspectedScript, LanguageOptions } from '../runner/language.js';
import type { Definition, Plugin, RunningTest } from '../runner/plugin.js';
import { Interceptor } from './instrument/audit/interceptor.js';
import { copyOf } from './instrument/explain/copy.js';
import { Preparer } from './instrument/explain/prepare.js';
import { locateInBody } from './instrument/locate.js';
import { checkFor } from './lint/check/runtime-check.js';
import type { CheckedScript, Checker } from './lint/check/checker.js';
import { fixedContent } from './lint/editing/detail.js';
import type { PluginCheck } from './lint/plugins/recheck.js';
import { runPlugins } from './lint/plugins/run.js';
import { emptyLoops } from './lint/run-time/empty-loops.js';
import { RunReporter } from './lint/run-time/reporter.js';
import { problemsInTest } from './lint/run-time/test-errors.js';
import { ScriptFindings } from './lint/script-findings.js';
import { isExempt } from './lint/suppressions/check-117.js';
import type { SuppressionsFinder } from './lint/suppressions/finder.js';
import type { UnusedEntries } from './lint/suppressions/survey.js';
import { bodyEditOf, mayRepeat } from './script/body-edit.js';
import type { TestDefinition } from './script/find.js';
import { Matcher } from './script/match.js';
import { Origins } from './script/origins.js';
import { publish, PublishedDefinition } from './script/published.js';
import { ScriptExpectations } from './update/expectations.js';
import { parseWithinLimits } from './syntax/parse.js';

/** What the scripts of one shtest.yaml share. */
export interface InspectionContext {
  readonly checker: Checker;
  readonly plugins: readonly Plugin[];
  readonly finder: SuppressionsFinder;
  readonly unused: UnusedEntries;
  readonly options: LanguageOptions;
}

export function inspectionOf(checked: CheckedScript, context: InspectionContext): InspectedScript {
  const { checker, plugins, finder, options } = context;
  const { suppressAll, onPluginError: onError } = options;
  const { settings } = checker;
  const { scope, files } = checked;
  const definitions = scope.members[0] ? publish(scope.members[0]) : [];
  const { inspections, findings: pluginFindings } = runPlugins(plugins, scope, settings, { definitions, onError });
  const found = new ScriptFindings(checked, definitions, pluginFindings, settings, finder);

  const origins = new Origins(scope);
  const ordered = definitions.map(({ definition }) => definition);
  /**
   * Returns whether a running body may come from this definition. If the definition has errors, the body must have one
   * too.
   */
  const confirm = (index: number, body: ByteString): boolean => {
    const definition = ordered[index];
    const rules = definition && found.brokenRules.get(definition);
    return !rules || definition.announced !== undefined || checker.violatesAny([...rules], body, scope);
  };
  const matched = new Set<TestDefinition>();
  let matcher: Matcher | undefined;
  const match = (test: RunningTest): Definition | undefined => {
    matcher ??= new Matcher(ordered, confirm);
    const index = matcher.match(bytesIn(test.title), bytesIn(test.body));
    let definition: Definition | undefined = index === undefined ? undefined : definitions[index];
    if (definition instanceof PublishedDefinition) matched.add(definition.definition);
    for (const inspection of inspections) definition ??= inspection.match?.(test);
    origins.advance(definition);
    return definition;
  };

  const reporter = new RunReporter(checked, checker, finder, suppressAll === true);
  let preparer: Preparer | undefined;
  let interceptor: Interceptor | undefined;
  return {
    definitions: [...definitions, ...inspections.flatMap((each) => each.definitions ?? [])],
    origins,
    findings: found.findings,
    suppressed: [...found.suppressed, ...inspections.flatMap((each) => each.suppressed ?? [])],
    unusedSuppressions() {
      const otherRuleRan = (rule: string): boolean =>
        settings.rules[rule] !== 'off' && plugins.some(({ rules }) => rules?.includes(rule));
      const survey = { scope, files, checker, otherFindings: found.placedPluginFindings, otherRuleRan };
      return context.unused.of(survey, found.suppressions);
    },
    unreadCode: checker.unreadCode(scope),
    sourced: { paths: scope.paths, complete: scope.unresolved.length === 0 },
    match,
    prepare(test, definition, marks) {
      preparer ??= new Preparer(scope, settings, (body, origin) => checkFor(body, origin, scope, settings));
      const origin = definition instanceof PublishedDefinition ? definition : undefined;
      const prepared = preparer.prepare(bytesIn(test.body), origin, marks);
      const exempt = prepared.check === 'isolated' && isExempt(test, origin, { scope, settings, finder, suppressAll });
      return exempt ? { ...prepared, check: 'none' } : prepared;
    },
    checkErrors(test) {
      const origin = test.definition instanceof PublishedDefinition ? test.definition : undefined;
      const tree = settings.enabled && !origin?.definition.unchecked && parseWithinLimits(bytesIn(test.body));
      if (!tree) return [];
      const code = { tree, scope, locate: (offset: number) => locateInBody(scope, origin, tree.text, offset) };
      return reporter.findingsOf(problemsInTest(test, code, preparer?.loadedFiles ?? []), test.definition);
    },
    checkLoops: (errors) => reporter.findingsOf(emptyLoops(scope, errors, matched)),
    probe(file, probes) {
      preparer ??= new Preparer(scope, settings, (body, origin) => checkFor(body, origin, scope, settings));
      return preparer.probe(file, probes);
    },
    saveProbes: () => preparer?.saveProbes() ?? (() => undefined),
    mayRepeat,
    bodyEdit: bodyEditOf,
    copyOf: (file, source) => copyOf(scope, file, source),
    expectations: (helpers) => new ScriptExpectations(scope, definitions, helpers),
    interceptCalls(body, definition, interception) {
      interceptor ??= new Interceptor(scope, interception);
      return interceptor.instrument(bytesIn(body), definition instanceof PublishedDefinition ? definition : undefined);
    },
    explain: (findings) => found.explain(findings),
    neverSet: (name) => checker.neverSet(scope, name),
    detail: (finding) => found.detail(finding),
    fixAll() {
      const fresh = options.plugins?.map((create) => create(settings)) ?? [];
      const recheck: PluginCheck = (edited) => runPlugins(fresh, edited, settings, { onError }).findings;
      return files[0] && fixedContent(files[0], scope, settings, found.suppressions, recheck);
    },
  };
}
