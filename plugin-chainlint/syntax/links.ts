/** Helps the parser to link each node to its parent, which is created after the node. */
import type { Command, Pipeline, Substitution } from './tree.js';

/** A node whose links the parser may still set. Outside the parser, nodes are read-only. */
export type Writable<Node> = { -readonly [Key in keyof Node]: Node[Key] };

/** The parent of a command until its pipeline or function has been read. No finished tree refers to it. */
export const NO_PARENT_YET: Pipeline = {
  kind: 'pipeline',
  start: 0,
  end: 0,
  list: { role: 'root', parent: undefined, owner: undefined, start: 0, pipelines: [] },
  index: 0,
  negated: false,
  get commands(): never {
    throw new Error('a command was not linked to its parent');
  },
  pipes: [],
  operator: '',
  operatorAt: 0,
};

/** Links the substitutions in a command that has just been read to that command, and removes them from `unlinked`. */
export function linkSubstitutions(unlinked: Writable<Substitution>[], command: Command): void {
  for (let last; (last = unlinked.at(-1)) && last.start >= command.start; unlinked.pop()) last.command = command;
}
