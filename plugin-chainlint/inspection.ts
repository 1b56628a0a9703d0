/** A checked script in the terms of the plugin interface. */
import type { Definition, Explanation, Finding, Inspection } from '../runner/plugin.js';
import type { CheckedScript, Checker } from './check/checker.js';
import { type FileFinding, locationOf } from './check/finding.js';
import { type TestDefinition, titleOf } from './definitions/find.js';
import { Matcher } from './definitions/match.js';
import type { Member } from './definitions/scope.js';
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
  const origins = scope.members[0] ? inRunOrder(scope.members[0], []) : [];
  const ordered = origins.map(({ definition }) => definition);
  const definitions = origins.map(({ file, definition }) => publicDefinition(file.source, definition));
  let published: Map<TestDefinition, Definition | undefined> | undefined;
  const originals = new Map<Finding, FileFinding>();
  const brokenRules = new Map<TestDefinition | undefined, Set<string>>();
  for (const finding of files.flatMap(({ findings }) => findings)) {
    const { rule, severity, message, definition } = finding;
    published ??= new Map(ordered.map((each, index) => [each, definitions[index]]));
    originals.set({ rule, severity, message: message.text, at: locationOf(finding), definition: definition && published.get(definition) }, finding);
    if (definition) brokenRules.set(definition, (brokenRules.get(definition) ?? new Set<string>()).add(rule));
  }
  const confirm = (index: number, body: string): boolean => {
    const rules = brokenRules.get(ordered[index]);
    return !rules || checker.breaksAny([...rules], body, scope);
  };
  const originOf = new Map<Definition | undefined, Origin>();
  origins.forEach((origin, index) => originOf.set(definitions[index], origin));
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
      return preparer.prepare(body.toString('latin1'), originOf.get(definition), marks);
    },
    explain(findings) {
      const own = findings.flatMap((finding) => originals.get(finding) ?? []);
      return { ...explain(own), fix: fixArguments(own, scope.script.source.path, checker.settings) };
    },
  };
}

/** The definitions in the order the shell meets them: those of a sourced file stand where its `.` does. */
function inRunOrder({ file, sourced }: Member, into: Origin[]): Origin[] {
  const waiting = sourced.toReversed();
  for (const definition of file.definitions) {
    for (let next; (next = waiting.at(-1)) && next.at < definition.start; waiting.pop()) inRunOrder(next, into);
    into.push({ file, definition });
  }
  for (const member of waiting.reverse()) inRunOrder(member, into);
  return into;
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
