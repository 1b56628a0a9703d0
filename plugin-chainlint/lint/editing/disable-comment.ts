/** Where a `# chainlint-disable` comment can go without changing what the script does. */
import { extentOf } from '../check/disable.js';
import { type FileFinding, pointOf } from '../check/finding.js';
import { type Decoded, spanInFile, verbatim } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import type { Edit } from '../rules/rule.js';
import { parse } from '../../syntax/parse.js';
import type { Tree } from '../../syntax/tree.js';

/**
 * A line of its own before the innermost command that holds the finding and starts its line: at worst, the definition.
 * The end of the finding's own line will not do, as that may lie inside quotes or have a comment already.
 */
export function disableComment(finding: FileFinding, { tree }: ParsedFile): Edit[] | undefined {
  const { source, definition, rule } = finding;
  const { text } = source;
  if (!/^\w[\w-]*$/.test(rule)) return undefined;
  const point = pointOf(finding);
  const starts = [
    ...(definition ? startsRound(point, text, parse(definition.body.text), definition.body) : []),
    ...startsRound(point, text, tree, verbatim(text, { start: 0, end: text.length })),
  ];
  for (const start of starts) {
    const line = start > 0 ? text.lastIndexOf('\n', start - 1) + 1 : 0;
    const indent = text.slice(line, start);
    if (/^[ \t]*$/.test(indent) && text[line - 2] !== '\\')
      return [{ start: line, end: line, text: `${indent}# chainlint-disable ${rule}\n` }];
  }
  return undefined;
}

/** Where in the file each pipeline starts that holds a point of the file, innermost first. */
function startsRound(point: number, text: string, tree: Tree, decoded: Decoded): number[] {
  return tree.lists
    .flatMap(({ pipelines }) => pipelines.map((pipeline) => spanInFile(text, decoded, extentOf(tree, pipeline))))
    .filter(({ start, end }) => start <= point && point < end)
    .map(({ start }) => start)
    .sort((a, b) => b - a);
}
