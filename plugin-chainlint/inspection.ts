/** A checked script in the terms of the plugin interface. */
import type { Definition, Explanation, Finding, Inspection } from '../runner/plugin.js';
import type { CheckedScript, Checker } from './check/checker.js';
import { type FileFinding, locationOf } from './check/finding.js';
import { type TestDefinition, titleOf } from './definitions/find.js';
import { Matcher } from './definitions/match.js';
import type { Scope } from './definitions/scope.js';
import { fixArguments } from './fix/records.js';
import type { Origin } from './marks/origin.js';
import { Preparer } from './marks/prepare.js';
import { annotate, contextOf, plainMark } from './output/annotate.js';
import { caret } from './output/caret.js';
import { readable } from './source/encoding.js';
import { linesOf } from './source/lines.js';
import type { Source } from './source/source.js';
import { textOf } from './syntax/queries.js';

export function inspectionOf({ scope, files }: CheckedScript, checker: Checker): Inspection {
  const published = publish(scope);
  const ordered = [...published.keys()];
  const definitions = [...published.values()];
  const originals = new Map<Finding, FileFinding>();
  const brokenRules = new Map<TestDefinition | undefined, Set<string>>();
  for (const finding of files.flatMap(({ findings }) => findings)) {
    const { rule, severity, message, definition } = finding;
    originals.set({ rule, severity, message: message.text, at: locationOf(finding), definition: definition && published.get(definition) }, finding);
    if (definition) brokenRules.set(definition, (brokenRules.get(definition) ?? new Set<string>()).add(rule));
  }
  const confirm = (index: number, body: string): boolean => {
    const rules = brokenRules.get(ordered[index]);
    return !rules || checker.breaksAny([...rules], body, scope);
  };
  const origins = new Map<Definition | undefined, Origin>();
  for (const { file } of scope.members) for (const definition of file.definitions) origins.set(published.get(definition), { file, definition });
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
      return preparer.prepare(body.toString('latin1'), origins.get(definition), marks);
    },
    explain(findings) {
      const own = findings.flatMap((finding) => originals.get(finding) ?? []);
      return { ...explain(own), fix: fixArguments(own, scope.script.source.path, checker.settings) };
    },
  };
}

/** The definitions in the order the shell meets them: those of a sourced file stand where its `.` does. */
function publish({ members }: Scope): Map<TestDefinition, Definition> {
  const entries = members.flatMap(({ file, route }) =>
    file.definitions.map((definition) => ({ definition, source: file.source, route: [...route, definition.start] })),
  );
  entries.sort(({ route: a }, { route: b }) => {
    const fork = a.findIndex((at, depth) => at !== b[depth]);
    return (a[fork] ?? 0) - (b[fork] ?? 0);
  });
  return new Map(entries.map(({ definition, source }) => [definition, publicDefinition(source, definition)]));
}

function publicDefinition(source: Source, definition: TestDefinition): Definition {
  const lines = linesOf(source);
  return {
    at: lines.locate(definition.start),
    title: readable(titleOf(source.text, definition)),
    body: { text: readable(textOf(source.text, definition.body)), line: lines.lineAt(definition.body.start) },
  };
}

function explain(findings: readonly FileFinding[]): Explanation {
  const [first] = findings;
  const lines = first ? annotate(first.source, contextOf(first), findings, plainMark) : [];
  return { source: lines.map(({ line, text }) => ({ line, text: readable(text) })), caret: (colour) => caret(findings, colour) };
}
