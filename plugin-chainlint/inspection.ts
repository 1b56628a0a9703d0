/** A checked script in the terms of the plugin interface. */
import type { Explanation, Inspection } from '../runner/language.js';
import type { Definition, Finding, Location } from '../runner/plugin.js';
import type { CheckedScript, Checker } from './lint/check/checker.js';
import { type FileFinding, locationOf } from './lint/check/finding.js';
import { placeFindings } from './lint/check/outside.js';
import { unfoundReporter } from './lint/check/unfound.js';
import type { TestDefinition } from './script/find.js';
import { Matcher } from './script/match.js';
import { publish, PublishedDefinition } from './script/published.js';
import { detailOf, mendedContent } from './lint/editing/detail.js';
import { fixArguments } from './lint/fix/records.js';
import { Preparer } from './instrument/explain/prepare.js';
import { variableUses } from './instrument/explain/uses.js';
import { annotate, contextOf, plainMark } from './lint/output/annotate.js';
import { caret } from './lint/output/caret.js';
import { readable } from '../runner/text/bytes.js';
import { isSpared } from './lint/suppressions/check-117.js';
import type { SuppressionsFinder } from './lint/suppressions/finder.js';
import { sift } from './lint/suppressions/suppressions.js';
import { Router } from './instrument/audit/interceptor.js';

export function inspectionOf(
  { scope, files }: CheckedScript,
  checker: Checker,
  finder: SuppressionsFinder,
): Inspection {
  const { settings } = checker;
  const { path } = scope.script.source;
  const definitions = scope.members[0] ? publish(scope.members[0]) : [];
  const ordered = definitions.map(({ definition }) => definition);
  let published: Map<TestDefinition, Definition> | undefined;
  const publishFinding = (finding: FileFinding): Finding => {
    const { rule, severity, message, definition } = finding;
    published ??= new Map(definitions.map((each) => [each.definition, each]));
    const at = locationOf(finding);
    return { rule, severity, message: message.text, at, definition: definition && published.get(definition) };
  };
  const all = files.flatMap(({ findings }) => findings);
  const suppressions = settings.enabled ? finder.find(path, all.length > 0) : undefined;
  const sifted = sift(suppressions, all);
  const originals = new Map(sifted.findings.map((finding) => [publishFinding(finding), finding]));
  const brokenRules = new Map<TestDefinition | undefined, Set<string>>();
  for (const { definition, rule, severity } of sifted.findings)
    if (definition && severity === 'error')
      brokenRules.set(definition, (brokenRules.get(definition) ?? new Set<string>()).add(rule));
  const confirm = (index: number, body: string): boolean => {
    const rules = brokenRules.get(ordered[index]);
    return !rules || ordered[index]?.announced !== undefined || checker.breaksAny([...rules], body, scope);
  };
  let matcher: Matcher | undefined;
  let preparer: Preparer | undefined;
  let router: Router | undefined;
  const siftOthers: NonNullable<Inspection['sift']> = (others) => {
    const placed = settings.enabled ? placeFindings(others, scope) : [];
    const suppressed = new Set(sift(placed.length > 0 ? finder.find(path, true) : undefined, placed).suppressed);
    return {
      findings: placed.filter((each) => !suppressed.has(each)).map(({ original }) => original),
      suppressed: placed.filter((each) => suppressed.has(each)).map(({ original }) => original),
    };
  };
  let reportUnfound: ReturnType<typeof unfoundReporter> | undefined;
  const unfoundAt = (at: Location | undefined, name: string): Finding | undefined => {
    reportUnfound ??= unfoundReporter({ scope, files }, checker);
    const finding = reportUnfound(at ?? { file: path, line: 1, column: 1 }, name);
    return finding && siftOthers([finding]).findings[0];
  };
  return {
    definitions,
    findings: [...originals.keys()],
    suppressed: sifted.suppressed.map(publishFinding),
    sourced: { paths: scope.paths, complete: scope.unresolved.length === 0 },
    match({ title, body }) {
      matcher ??= new Matcher(ordered, confirm);
      const index = matcher.match(title.toString('latin1'), body.toString('latin1'));
      return index === undefined ? undefined : definitions[index];
    },
    prepare(test, definition, marks) {
      preparer ??= new Preparer(scope, settings, unfoundAt);
      const origin = definition instanceof PublishedDefinition ? definition : undefined;
      const prepared = preparer.prepare(test.body.toString('latin1'), origin, marks);
      const spared = prepared.check === 'isolated' && isSpared(test, origin, { scope, settings, finder });
      return spared ? { ...prepared, check: 'none' } : prepared;
    },
    probe(file, probes, keepsName) {
      preparer ??= new Preparer(scope, settings, unfoundAt);
      return preparer.probe(file, probes, keepsName);
    },
    variableUses,
    route(body, definition, routing) {
      router ??= new Router(scope, routing);
      return router.route(body.toString('latin1'), definition instanceof PublishedDefinition ? definition : undefined);
    },
    explain(findings) {
      const own = findings.flatMap((finding) => originals.get(finding) ?? []);
      return { ...explain(own), fix: fixArguments(own, path, settings) };
    },
    sift: siftOthers,
    neverSet: (name) => checker.neverSet(scope, name),
    detail(finding) {
      const placed = originals.get(finding) ?? placeFindings([finding], scope)[0];
      return placed?.source === scope.script.source ? detailOf(placed, scope.script) : undefined;
    },
    fixAll: () => files[0] && mendedContent(files[0], scope, settings, suppressions),
  };
}

function explain(findings: readonly FileFinding[]): Explanation {
  const [first] = findings;
  const lines = first ? annotate(first.source, contextOf(first), findings, plainMark) : [];
  return {
    source: lines.map(({ line, text }) => ({ line, text: readable(text) })),
    caret: (colour) => caret(findings, colour),
  };
}
