/** Finds the redirections that write files. */
import { literalOf } from '../../script/words.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import { lastUpTo } from '../../syntax/search.js';
import type { Call, Compound, Redirect, Tree } from '../../syntax/tree.js';
import { baseName, type NameConvention } from './names.js';
import { redirectionOf, savedOutputs } from './redirects.js';

/** A `>` or `>>` to a literal path. */
export interface Write {
  readonly command: Call | Compound;
  readonly redirect: Redirect;
  /** Without quotes. */
  readonly path: string;
  /** The last part of the path. */
  readonly name: string;
}

/** Returns the writes that the commands of `lists` make to files that are named by a convention. */
export function writesIn(tree: Tree, { fragment, pattern }: NameConvention, lists = tree.lists): Write[] {
  const { text } = tree;
  const writes: Write[] = [];
  if (!text.includes(fragment)) return writes;
  for (const { pipelines } of lists)
    for (const { commands } of pipelines)
      for (const command of commands) {
        if (command.kind === 'function' || command.redirects.length === 0) continue;
        for (const redirect of command.redirects) {
          const path = textOf(text, redirect.target).includes(fragment) && literalOf(text, redirect.target);
          if (!path) continue;
          const name = baseName(path);
          const { mode } = redirectionOf(text, redirect);
          if ((mode === 'overwrite' || mode === 'append') && pattern.test(name))
            writes.push({ command, redirect, path, name });
        }
      }
  return writes;
}

/** Whether a write only makes the file empty, as `: >actual` does. */
export function onlyEmpties(text: string, { command }: Write): boolean {
  return command.kind === 'call' && ['', ':', 'true'].includes(nameOf(text, command));
}

/** Returns the calls that end after the offset `from`, and at or before `to`. */
export function callsEndingIn({ calls }: Tree, from: number, to: number): Call[] {
  const countUpTo = (offset: number): number => lastUpTo(calls, offset, ({ end }) => end) + 1;
  return calls.slice(countUpTo(from), countUpTo(to));
}

/** How many calls `callsBefore` returns at most. */
export const MAX_CALLS_BEFORE = 100;

/** Returns the last calls that end before `call` starts. */
export function callsBefore({ calls }: Tree, call: Call): Call[] {
  const count = lastUpTo(calls, call.start, ({ end }) => end) + 1;
  return calls.slice(Math.max(0, count - MAX_CALLS_BEFORE), count);
}

/** Returns the paths, as they are written, that the calls shortly before `call` save their output in. */
export function namesWrittenBefore(tree: Tree, call: Call): string[] {
  const names: string[] = [];
  for (const { redirects } of callsBefore(tree, call))
    if (redirects.length > 0)
      for (const { target } of savedOutputs(tree.text, redirects)) names.push(textOf(tree.text, target));
  return names;
}
