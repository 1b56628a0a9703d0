/** Describes a command for a failure report: its text, its location and the source lines around it. */
import type { Excerpt, Link } from '../../../runner/language/probes.js';
import { offsetBefore, spanInFile } from '../../script/decoded.js';
import { type ByteString, isContinuationByte, readable } from '../../../runner/text/bytes.js';
import { linesOf } from '../../script/source/lines.js';
import type { Source } from '../../script/source/source.js';
import { textOf } from '../../syntax/queries.js';
import type { Pipeline, Span, Tree } from '../../syntax/tree.js';
import { align, type Origin, writtenAt } from '../../script/origin.js';

const MAX_LINES = 4;
const MAX_BYTES = 1000;
const LINES_BEFORE = 2;
const LINES_AFTER = 1;

export function linkOf(tree: Tree, pipeline: Pipeline, origin: Origin | undefined): Link {
  const shown = headOf(tree, pipeline);
  const show = (text: ByteString): string => readable(text) + (shown.end < pipeline.end ? ' ...' : '');
  const expanded = show(textOf(tree.text, shown));
  // A body that consists only of expansions was built elsewhere.
  const stretches =
    origin && /[^\s\0]/.test(origin.definition.body.text) ? align(origin.definition, tree.text) : undefined;
  const start = stretches && writtenAt(stretches, shown.start);
  if (!origin || !stretches || !start) return { text: expanded };
  const { body } = origin.definition;
  const { source } = origin.file;
  const at = linesOf(source).locate(offsetBefore(body, start.at).offset);
  const end = writtenAt(stretches, shown.end);
  if (!start.exact || !end?.exact || !/[^\s\0]/.test(body.text.slice(start.at, end.at))) return { text: expanded, at };
  return { text: show(textOf(source.text, spanInFile(source.text, body, { start: start.at, end: end.at }))), at };
}

/** Describes a command of a file. `tree` is the tree of the whole `source`. */
export function linkInFile(tree: Tree, pipeline: Pipeline, source: Source): Link {
  return { ...linkOf(tree, pipeline, undefined), at: linesOf(source).locate(pipeline.start) };
}

export function excerptOf(source: Source | undefined, link: Link | undefined): Excerpt | undefined {
  if (!source || !link?.at) return undefined;
  const { text, at } = link;
  const lines = linesOf(source);
  const first = Math.max(1, at.line - LINES_BEFORE);
  const last = Math.min(lines.count, at.line + text.split('\n').length - 1 + LINES_AFTER);
  const shown = Array.from({ length: last - first + 1 }, (_, index) => ({
    line: first + index,
    text: readable(textOf(source.text, lines.spanOf(first + index))),
  }));
  return { line: at.line, lines: shown };
}

/** Returns the span of a command's first lines, without any here-doc. */
function headOf({ text, heredocs }: Tree, { start, end, commands }: Pipeline): Span {
  const heredoc = heredocs.find(({ content }) => content.start > start);
  const lines = text
    .slice(start, Math.min(end, (heredoc?.content.start ?? Infinity) - 1))
    .split('\n', commands[0].kind === 'call' ? MAX_LINES : 1);
  let stop = start + Math.min(lines.join('\n').length, MAX_BYTES);
  // Do not cut a character in two.
  while (stop < end && stop > start && isContinuationByte(text.charCodeAt(stop))) stop--;
  return { start, end: stop };
}
