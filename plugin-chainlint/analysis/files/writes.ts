/** Finds the redirections that write files. */
import { literalOf } from '../../script/words.js';
import { textOf } from '../../syntax/queries.js';
import { lastUpTo } from '../../syntax/search.js';
import type { Call, Compound, Redirect, Tree } from '../../syntax/tree.js';
import { doesNothing, infoOf } from '../status/calls.js';
import { baseName, type NameConvention } from './names.js';
import { modeOf, savedOutputs } from './redirects.js';

/** A `>` or `>>` to a literal path. */
export interface Write {
  readonly command: Call | Compound;
  readonly redirect: Redirect;
  /** Without quotes. */
  readonly path: string;
  /** The last part of the path. */
  readonly name: string;
}

/** Returns the writes that a tree makes to files that are named by a convention. */
export function writesIn({ text, redirected }: Tree, { fragment, pattern }: NameConvention): Write[] {
  const writes: Write[] = [];
  if (redirected.length === 0 || !text.includes(fragment)) return writes;
  redirected.forEach((command) =>
    command.redirects.forEach((redirect) => {
      const path = textOf(text, redirect.target).includes(fragment) && literalOf(text, redirect.target);
      if (!path || command.parent.kind === 'function') return;
      const name = baseName(path);
      const mode = modeOf(text, redirect);
      if ((mode === 'overwrite' || mode === 'append') && pattern.test(name))
        writes.push({ command, redirect, path, name });
    }),
  );
  return writes;
}

/** Whether a write only makes the file empty, as `: >actual` does. */
export function onlyEmpties(text: string, { command }: Write): boolean {
  return command.kind === 'call' && (command.words.length === 0 || doesNothing(infoOf(text, command)));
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
