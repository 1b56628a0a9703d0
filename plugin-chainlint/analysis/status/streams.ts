/** Finds out where a command's standard input comes from, and where its standard output and standard error go. */
import { enclosingCommand, lastCommand, textOf } from '../../syntax/queries.js';
import type { Command, Pipeline, Redirect } from '../../syntax/tree.js';
import { inputRedirect, redirectionOf } from '../files/redirects.js';

/**
 * Returns whether something may use what a command prints: a pipe, a file, a substitution or a function's caller.
 * The callers of the function `except` are known not to use it.
 */
export function isOutputUsed(text: string, command: Command, except?: Command): boolean {
  for (const each of outwardsFrom(command)) {
    if (each.kind === 'function') return each !== except;
    if (each.redirects.some((redirect) => keepsOutput(text, redirect))) return true;
    const { parent } = each;
    if (parent.kind === 'pipeline' && (each !== lastCommand(parent) || parent.list.role === 'substitution'))
      return true;
  }
  return false;
}

/** Returns whether something may give a command input: a pipe, a redirection, `>(…)` or a function's caller. */
export function mayHaveInput(text: string, command: Command): boolean {
  return outwardsFrom(command).some((each) => {
    if (each.kind === 'function' || each.parent.kind === 'function' || inputRedirect(text, each.redirects)) return true;
    return each !== each.parent.commands[0] || isInOutputSubstitution(text, each.parent);
  });
}

/** Returns a command, then each command that contains it, from the innermost to the outermost. */
export function outwardsFrom(command: Command): Command[] {
  const commands: Command[] = [];
  for (let each: Command | undefined = command; each; each = enclosingCommand(each)) commands.push(each);
  return commands;
}

/** Where an output stream goes: the redirection to a file, or the descriptor that the command inherits. `-` is closed. */
export type Destination = Redirect | '1' | '2' | '-' | 'other';

/** Returns where a command's own redirections send standard output and standard error. */
export function destinationsOf(text: string, command: Command): { stdout: Destination; stderr: Destination } {
  const to: { stdout: Destination; stderr: Destination } = { stdout: '1', stderr: '2' };
  for (const redirect of command.kind === 'function' ? [] : command.redirects) {
    const { mode, stream } = redirectionOf(text, redirect);
    const target = textOf(text, redirect.target);
    let destination: Destination = target === '/dev/null' ? '-' : redirect;
    if (mode === 'duplicate')
      destination = target === '1' ? to.stdout : target === '2' ? to.stderr : target === '-' ? '-' : 'other';
    if (stream === 'stdout' || stream === 'both') to.stdout = destination;
    if (stream === 'stderr' || stream === 'both') to.stderr = destination;
  }
  return to;
}

/** Standard error and descriptors 3 and 4 only lead to the test's log. */
const LOG_DESCRIPTORS = ['2', '3', '4'];

function keepsOutput(text: string, redirect: Redirect): boolean {
  const { mode, stream } = redirectionOf(text, redirect);
  const target = textOf(text, redirect.target);
  const isDiscarded = mode === 'duplicate' ? LOG_DESCRIPTORS.includes(target) : target === '/dev/null';
  return (stream === 'stdout' || stream === 'both') && !isDiscarded;
}

function isInOutputSubstitution(text: string, { list: { owner } }: Pipeline): boolean {
  return owner?.kind === 'substitution' && text[owner.start] === '>';
}

/** Returns whether a command's own redirections discard its error messages, as `2>/dev/null` does. */
export function discardsErrors(text: string, command: Command): boolean {
  return destinationsOf(text, command).stderr === '-';
}
