/** Finds `# chainlint-disable RULE` comments, and the code that each one applies to. */
import { codeOfBody, codeOfFile } from '../../script/code.js';
import { type Decoded, spanInFile } from '../../script/decoded.js';
import { fact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { linesOf } from '../../script/source/lines.js';
import type { Source } from '../../script/source/source.js';
import { literalOf } from '../../script/words.js';
import { textOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { Pipeline, Span, Tree } from '../../syntax/tree.js';
import { type FileFinding, pointOf } from './finding.js';

const MARKER = 'chainlint-disable';
const DIRECTIVE = new RegExp(String.raw`^#[ \t]*${MARKER}[ \t]+([\w-]+(?:[ \t,]+\w[\w-]*)*)`);

/** A span of a file in which a comment disables a rule. */
export interface Silence extends Span {
  readonly rule: string;
}

/** Returns the spans in which comments disable a rule, in a file and in all its test bodies. */
export const silencesOf = fact((file: ParsedFile): readonly Silence[] => {
  if (!file.source.text.includes(MARKER)) return [];
  const marked = file.definitions.filter(({ body }) => body.text.includes(MARKER));
  const pieces = [codeOfFile(file), ...marked.flatMap((definition) => codeOfBody(file, definition) ?? [])];
  return pieces.flatMap(({ tree, decoded }) => findSilences(file.source, tree, decoded));
});

/** Returns the spans in which the comments of one tree disable a rule. */
export function findSilences(source: Source, tree: Tree, decoded: Decoded): Silence[] {
  let pipelines: Pipeline[] | undefined;
  return tree.comments.flatMap((comment) => {
    const rules = DIRECTIVE.exec(textOf(tree.text, comment))?.[1]?.split(/[ \t,]+/);
    if (!rules) return [];
    let span: Span;
    if (isAloneOnLine(tree.text, comment)) {
      pipelines ??= tree.lists.flatMap((list) => list.pipelines).sort((a, b) => a.start - b.start);
      const next = pipelines[lastStarted(pipelines, comment.start) + 1];
      if (!next) return [];
      span = spanInFile(source.text, decoded, extentOf(tree, next));
    } else {
      const lines = linesOf(source);
      span = lines.spanOf(lines.lineAt(spanInFile(source.text, decoded, comment).start));
    }
    return rules.map((rule) => ({ rule, start: span.start, end: span.end }));
  });
}

function isAloneOnLine(text: string, { start }: Span): boolean {
  return text.slice(text.lastIndexOf('\n', start) + 1, start).trim() === '';
}

/** Returns the span of a pipeline with its operator. For a test definition, it includes a here-doc body. */
export function extentOf({ text }: Tree, { start, commands, operator, operatorAt }: Pipeline): Span {
  let end = operatorAt + operator.length;
  for (const command of commands) {
    if (command.kind !== 'call' || !command.words.some((word) => literalOf(text, word) === '-')) continue;
    for (const { heredoc } of command.redirects) if (heredoc?.closed) end = Math.max(end, heredoc.content.end);
  }
  return { start, end };
}

/** Returns the findings that no comment disables. `findings` must be sorted by `pointOf`. */
export function withoutSilenced(findings: readonly FileFinding[], silences: readonly Silence[]): FileFinding[] {
  const waiting = silences.toSorted((a, b) => b.start - a.start);
  const silentUntil = new Map<string, number>();
  return findings.filter((finding) => {
    const point = pointOf(finding);
    for (let next = waiting.at(-1); next && next.start <= point; next = waiting.at(-1)) {
      silentUntil.set(next.rule, Math.max(next.end, silentUntil.get(next.rule) ?? 0));
      waiting.pop();
    }
    return point >= (silentUntil.get(finding.rule) ?? 0);
  });
}
