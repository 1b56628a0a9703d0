/** `# chainlint-disable RULE` comments. */
import { type Decoded, spanInFile } from '../../script/decoded.js';
import { linesOf } from '../../script/source/lines.js';
import type { Source } from '../../script/source/source.js';
import { literalOf } from '../../script/words.js';
import { textOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { Pipeline, Span, Tree } from '../../syntax/tree.js';
import { type FileFinding, pointOf } from './finding.js';

const DIRECTIVE = /^#[ \t]*chainlint-disable[ \t]+([\w-]+(?:[ \t,]+\w[\w-]*)*)/;

/** A stretch of the file in which a rule is silent. */
export interface Silence extends Span {
  readonly rule: string;
}

export function findSilences(source: Source, tree: Tree, decoded: Decoded): Silence[] {
  if (!tree.comments.some(({ start }) => mayDirect(tree.text, start))) return [];
  let pipelines: Pipeline[] | undefined;
  return tree.comments.flatMap((comment) => {
    const rules = DIRECTIVE.exec(textOf(tree.text, comment))?.[1]?.split(/[ \t,]+/);
    if (!rules) return [];
    let span: Span;
    if (standsAlone(tree.text, comment)) {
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

function mayDirect(text: string, hash: number): boolean {
  let at = hash + 1;
  while (text[at] === ' ' || text[at] === '\t') at++;
  return text[at] === 'c' && text.startsWith('chainlint-disable', at);
}

function standsAlone(text: string, { start }: Span): boolean {
  return text.slice(text.lastIndexOf('\n', start) + 1, start).trim() === '';
}

/** A pipeline with its operator, and with the here-doc that may be a definition's body. */
export function extentOf({ text }: Tree, { start, commands, operator, operatorAt }: Pipeline): Span {
  let end = operatorAt + operator.length;
  for (const command of commands) {
    if (command.kind !== 'call' || !command.words.some((word) => literalOf(text, word) === '-')) continue;
    for (const { heredoc } of command.redirects) if (heredoc?.closed) end = Math.max(end, heredoc.content.end);
  }
  return { start, end };
}

/** `findings` are in the order of the places they point at. */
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
