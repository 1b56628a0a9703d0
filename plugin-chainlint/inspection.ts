/** A checked script in the terms of the plugin interface. */
import type { Definition, Explanation, Finding, Inspection } from '../runner/plugin.js';
import type { CheckedScript, Checker } from './check/checker.js';
import { type FileFinding, locationOf } from './check/finding.js';
import type { TestDefinition } from './definitions/find.js';
import { Matcher } from './definitions/match.js';
import { publish, PublishedDefinition } from './definitions/published.js';
import { fixArguments } from './fix/records.js';
import { Preparer } from './marks/prepare.js';
import { annotate, contextOf, plainMark } from './output/annotate.js';
import { caret } from './output/caret.js';
import { readable } from './source/encoding.js';

export function inspectionOf({ scope, files }: CheckedScript, checker: Checker): Inspection {
  const definitions = scope.members[0] ? publish(scope.members[0]) : [];
  const ordered = definitions.map(({ definition }) => definition);
  let published: Map<TestDefinition, Definition> | undefined;
  const originals = new Map<Finding, FileFinding>();
  const brokenRules = new Map<TestDefinition | undefined, Set<string>>();
  for (const finding of files.flatMap(({ findings }) => findings)) {
    const { rule, severity, message, definition } = finding;
    published ??= new Map(definitions.map((each) => [each.definition, each]));
    originals.set(
      {
        rule,
        severity,
        message: message.text,
        at: locationOf(finding),
        definition: definition && published.get(definition),
      },
      finding,
    );
    if (definition && severity === 'error')
      brokenRules.set(definition, (brokenRules.get(definition) ?? new Set<string>()).add(rule));
  }
  const confirm = (index: number, body: string): boolean => {
    const rules = brokenRules.get(ordered[index]);
    return !rules || ordered[index]?.announced !== undefined || checker.breaksAny([...rules], body, scope);
  };
  let matcher: Matcher | undefined;
  let preparer: Preparer | undefined;
  return {
    definitions,
    findings: [...originals.keys()],
    sourced: { paths: scope.paths, complete: scope.unresolved.length === 0 },
    match({ title, body }) {
      matcher ??= new Matcher(ordered, confirm);
      const index = matcher.match(title.toString('latin1'), body.toString('latin1'));
      return index === undefined ? undefined : definitions[index];
    },
    prepare({ body }, definition, marks) {
      preparer ??= new Preparer(scope, checker.settings);
      return preparer.prepare(
        body.toString('latin1'),
        definition instanceof PublishedDefinition ? definition : undefined,
        marks,
      );
    },
    explain(findings) {
      const own = findings.flatMap((finding) => originals.get(finding) ?? []);
      return { ...explain(own), fix: fixArguments(own, scope.script.source.path, checker.settings) };
    },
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
