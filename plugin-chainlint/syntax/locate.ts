/** Finds the nodes at an offset. */
import { spanContaining, lastUpTo } from './search.js';
import type { Command, List, Part, Tree, Word } from './tree.js';

/** The innermost nodes that contain an offset. `word` is a word of `command`, and `part` is in `word`. */
export interface Nodes {
  readonly command: Command | undefined;
  readonly word: Word | undefined;
  readonly part: Part | undefined;
}

export function nodesAt(tree: Tree, offset: number): Nodes {
  const command = commandAt(tree, offset);
  const word = command && wordAt(command, offset);
  return { command, word, part: word && partAt(word.parts, offset) };
}

/** Returns the innermost command that contains `offset`. */
export function commandAt({ lists }: Tree, offset: number): Command | undefined {
  let list: List | undefined = lists[lastUpTo(lists, offset, ({ start }) => start)];
  for (; list; list = list.parent) {
    const pipeline = spanContaining(list.pipelines, offset);
    let command = pipeline && spanContaining(pipeline.commands, offset);
    while (command?.kind === 'function' && offset >= command.body.start) command = command.body;
    if (command) return command;
  }
  return undefined;
}

function wordAt(command: Command, offset: number): Word | undefined {
  if (command.kind === 'function') return undefined;
  const target = spanContaining(command.redirects, offset)?.target;
  if (target) return offset >= target.start ? target : undefined;
  return (
    spanContaining(command.words, offset) ??
    (command.kind === 'call' ? spanContaining(command.assignments, offset) : undefined)
  );
}

function partAt(parts: readonly Part[], offset: number): Part | undefined {
  const part = spanContaining(parts, offset);
  return (part && 'parts' in part ? partAt(part.parts, offset) : undefined) ?? part;
}
