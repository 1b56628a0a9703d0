/**
 * Searches shell code for a pattern, and asks the syntax tree what each match is. A string or a here-doc with a match is
 * parsed and searched in turn, because it may be a test body or be given to `eval`.
 */
import { type Nodes, nodesAt } from '../syntax/locate.js';
import { parseWithinLimits } from '../syntax/parse.js';
import { textOf } from '../syntax/queries.js';
import { spanContaining } from '../syntax/search.js';
import type { Command, Heredoc, Span, Tree } from '../syntax/tree.js';
import { valueOf } from './words.js';

/** A match outside all comments, with the innermost nodes that contain it. */
export interface CodeMatch extends Nodes {
  readonly text: string;
  readonly tree: Tree;
  /** The offset of the match, or of the first match in the same string, in the tree that was searched. */
  readonly offset: number;
  /** The strings and here-docs that contain `tree`, from the outermost to the innermost. */
  readonly within: readonly Quotation[];
}

/** Where some quoted code was found: in a here-doc, or in a string among the words of a command. */
export interface Quotation {
  readonly tree: Tree;
  readonly command: Command | undefined;
  readonly heredoc: Heredoc | undefined;
}

const MAX_DEPTH = 4;
const QUOTING = ['single', 'double', 'ansi', 'escape'];

/**
 * Returns the matches of `pattern` in the code. `pattern` must be global. `isCode` can leave out matches by their
 * offset, such as those in a test's title.
 */
export function searchCode(tree: Tree, pattern: RegExp, isCode: (offset: number) => boolean = () => true): CodeMatch[] {
  return search(tree, pattern, isCode, []);
}

function search(
  tree: Tree,
  pattern: RegExp,
  isCode: (offset: number) => boolean,
  within: readonly Quotation[],
): CodeMatch[] {
  const found: CodeMatch[] = [];
  if (tree.text.search(pattern) < 0) return found;
  const searched = new Set<Span>();
  for (const { 0: text, index: offset } of tree.text.matchAll(pattern)) {
    if (spanContaining(tree.comments, offset) || !isCode(offset)) continue;
    const heredoc = tree.heredocs.find(({ content }) => content.start <= offset && offset < content.end);
    const nodes = nodesAt(tree, offset);
    const quoted = heredoc?.content ?? (QUOTING.includes(nodes.part?.kind ?? '') ? nodes.word : undefined);
    if (quoted && searched.has(quoted)) continue;
    const code = heredoc ? textOf(tree.text, heredoc.content) : quoted && nodes.word && valueOf(tree.text, nodes.word);
    // A single word in quotes is far more often data than a command.
    const mayBeCode = code !== undefined && /\s|\$/.test(code) && within.length < MAX_DEPTH;
    const inner = mayBeCode ? parseWithinLimits(code) : undefined;
    if (!quoted || !inner) found.push({ ...nodes, text, tree, offset, within });
    else {
      searched.add(quoted);
      const deeper = [...within, { tree, command: nodes.command, heredoc }];
      for (const match of search(inner, pattern, () => true, deeper)) found.push({ ...match, offset });
    }
  }
  return found;
}
