import type { Command, List, Part, Pipeline, Redirect, Word } from './tree.js';

export type Node = List | Pipeline | Command | Redirect | Word | Part;

/** The callbacks of `walk`, one for each type of node. A callback that returns `'skip'` skips the node's children. */
export interface Visitor {
  list?(list: List): unknown;
  pipeline?(pipeline: Pipeline): unknown;
  command?(command: Command): unknown;
  redirect?(redirect: Redirect): unknown;
  word?(word: Word): unknown;
  part?(part: Part): unknown;
}

/**
 * Visits `node` and everything in it, including function bodies and substitutions. A node is visited before its
 * children. The children of a command are its assignments, words, lists and redirections, in that order.
 *
 * The lines of a here-doc are not in the tree: use `parseHeredocParts` for those.
 */
export function walk(node: Node, visitor: Visitor): void {
  if ('role' in node) walkList(node, visitor);
  else if ('target' in node) walkRedirect(node, visitor);
  else if (!('kind' in node)) walkWord(node, visitor);
  else if (node.kind === 'pipeline') walkPipeline(node, visitor);
  else if ('parent' in node) walkCommand(node, visitor);
  else walkPart(node, visitor);
}

function walkList(list: List, visitor: Visitor): void {
  if (visitor.list?.(list) === 'skip') return;
  for (const pipeline of list.pipelines) walkPipeline(pipeline, visitor);
}

function walkPipeline(pipeline: Pipeline, visitor: Visitor): void {
  if (visitor.pipeline?.(pipeline) === 'skip') return;
  for (const command of pipeline.commands) walkCommand(command, visitor);
}

function walkCommand(command: Command, visitor: Visitor): void {
  if (visitor.command?.(command) === 'skip') return;
  if (command.kind === 'function') return walkCommand(command.body, visitor);
  if (command.kind === 'call') for (const word of command.assignments) walkWord(word, visitor);
  for (const word of command.words) walkWord(word, visitor);
  if (command.kind !== 'call') for (const list of command.lists) walkList(list, visitor);
  for (const redirect of command.redirects) walkRedirect(redirect, visitor);
}

function walkRedirect(redirect: Redirect, visitor: Visitor): void {
  if (visitor.redirect?.(redirect) !== 'skip') walkWord(redirect.target, visitor);
}

function walkWord(word: Word, visitor: Visitor): void {
  if (visitor.word?.(word) === 'skip') return;
  for (const part of word.parts) walkPart(part, visitor);
}

function walkPart(part: Part, visitor: Visitor): void {
  if (visitor.part?.(part) === 'skip') return;
  if (part.kind === 'substitution') walkList(part.list, visitor);
  else if ('parts' in part) for (const inner of part.parts) walkPart(inner, visitor);
}
