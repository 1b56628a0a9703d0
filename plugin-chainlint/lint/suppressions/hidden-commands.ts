/**
 * Finds the commands whose failure a finding hides. In `a && b; c`, the finding is at `b`, but the failure of `a` is lost
 * too. An entry lists these commands, so that it does not also suppress one that is added to the chain later.
 */
import type { ByteString } from '../../../runner/text/bytes.js';
import { chainUpTo } from '../../analysis/status/chains.js';
import { codeOfBody } from '../../script/code.js';
import type { ParsedFile } from '../../script/file.js';
import { valueOf } from '../../script/words.js';
import { parseWithinLimits } from '../../syntax/parse.js';
import { pipelineAt, textOf } from '../../syntax/queries.js';
import { spanContaining } from '../../syntax/search.js';
import type { Call, List, Pipeline, Tree } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import type { FileFinding } from '../check/finding.js';

/** The rules whose findings hide the failure of every earlier command in their chain. */
const CHAIN_RULES = new Set([
  'broken-chain',
  'bypassed-chain',
  'loop-in-pipe',
  'masked-break',
  'masked-loop',
  'swallowed-chain',
  'unchained-helper',
  'unchecked-loop',
]);
const HEREDOC_RULE = 'unclosed-heredoc';

/** Returns the names of the commands that a finding in `file` hides, or undefined if its rule hides no other command. */
export function hiddenByFinding({ rule, start, definition }: FileFinding, file: ParsedFile): string[] | undefined {
  if (rule !== HEREDOC_RULE && !CHAIN_RULES.has(rule)) return undefined;
  const piece = definition && spanContaining(definition.body.pieces, start);
  const body = piece && codeOfBody(file, definition);
  const offset = body ? piece.at + (piece.kind === 'text' ? start - piece.start : 0) : start;
  const { tree } = body ?? file;
  return rule === HEREDOC_RULE ? hiddenByHeredoc(tree, offset) : hiddenByChain(tree, offset);
}

/** Returns the names of the commands in a chain, up to and including the pipeline or operator at `offset`. */
export function hiddenByChain(tree: Tree, offset: number): string[] {
  const pipeline = tree.lists
    .map((list) => pipelineAt(list, offset))
    .findLast((each) => each && offset <= Math.max(each.end - 1, each.operatorAt));
  return pipeline ? chainUpTo(pipeline).flatMap((each) => namesIn(tree.text, each)) : [];
}

/** Returns the names of the commands that never run because the here-doc at `offset` takes them as its text. */
export function hiddenByHeredoc({ text, heredocs }: Tree, offset: number): string[] {
  const heredoc = heredocs.find(({ start }) => start === offset);
  const swallowed = heredoc && parseWithinLimits(textOf(text, heredoc.content));
  return swallowed ? namesIn(swallowed.text, swallowed.root) : [];
}

function namesIn(text: ByteString, node: List | Pipeline): string[] {
  const names: string[] = [];
  walk(node, {
    command(command) {
      if (command.kind === 'call') names.push(nameOf(text, command));
      else if (command.kind === '[[' || command.kind === '((') names.push(command.kind);
      // The commands in a function or a substitution are not links of this chain.
      return command.kind === 'call' || command.kind === 'function' ? 'skip' : undefined;
    },
  });
  return names;
}

/** Returns a command's name without its directory, or `?` if it has no plain name. */
function nameOf(text: ByteString, { words: [word] }: Call): string {
  const value = word ? valueOf(text, word) : '';
  const name = value.slice(value.lastIndexOf('/') + 1);
  return /^[\w.:+[-]{1,60}$/.test(name) ? name : '?';
}
