/** Finds where a `# chainlint-disable` comment can go without changing what the script does. */
import { asBytes } from '../../../runner/text/bytes.js';
import { extentOf } from '../check/disable.js';
import { type FileFinding, pointOf } from '../check/finding.js';
import { type Decoded, spanInFile, verbatim } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import type { Edit } from '../rules/rule.js';
import { parse } from '../../syntax/parse.js';
import type { Tree } from '../../syntax/tree.js';

/**
 * Returns the edit that adds a comment line before the innermost command that contains the finding and starts a line.
 * The end of the finding's own line is not safe: it may be inside quotes, or have a comment already.
 */
export function disableComment(finding: FileFinding, { tree }: ParsedFile): Edit[] | undefined {
  const { source, definition, rule } = finding;
  const { text } = source;
  if (!/^\w[\w-]*$/.test(rule)) return undefined;
  const point = pointOf(finding);
  const starts = [
    ...(definition ? startsAround(point, text, parse(definition.body.text), definition.body) : []),
    ...startsAround(point, text, tree, verbatim(text, { start: 0, end: text.length })),
  ];
  for (const start of starts) {
    const line = start > 0 ? text.lastIndexOf('\n', start - 1) + 1 : 0;
    const indent = text.slice(line, start);
    if (/^[ \t]*$/.test(indent) && text[line - 2] !== '\\')
      return [{ start: line, end: line, text: asBytes(`${indent}# chainlint-disable ${rule}\n`) }];
  }
  return undefined;
}

/** Returns the file offsets of the pipelines that contain the file offset `point`, innermost first. */
function startsAround(point: number, text: string, tree: Tree, decoded: Decoded): number[] {
  return tree.lists
    .flatMap(({ pipelines }) => pipelines.map((pipeline) => spanInFile(text, decoded, extentOf(tree, pipeline))))
    .filter(({ start, end }) => start <= point && point < end)
    .map(({ start }) => start)
    .sort((a, b) => b - a);
}
