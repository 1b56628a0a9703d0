/** Finds where code reads `$?` or `PIPESTATUS`. */
import { parameterOf } from '../../syntax/parameters.js';
import { parseHeredocParts } from '../../syntax/parse.js';
import { textOf } from '../../syntax/queries.js';
import type { Command, List, Part, Pipeline, Redirect, Tree } from '../../syntax/tree.js';
import { keyedFact } from '../../script/facts.js';
import { infoOf } from './calls.js';

/** Returns whether a pipeline reads the status of the previous command, before a command of its own replaces it. */
export function readsPreviousStatus(tree: Tree, pipeline: Pipeline): boolean {
  return pipeline.commands.length === 1 ? startsByReadingStatus(tree, pipeline.commands[0]) : pipeReads(tree, pipeline);
}

/**
 * Returns whether any command of a pipe starts by reading the status. It is cached, because callers ask once per
 * command.
 */
const pipeReads = keyedFact((tree: Tree, { commands }: Pipeline): boolean =>
  commands.some((command) => startsByReadingStatus(tree, command)),
);

/** Returns whether a command, or the first command inside it, reads the status of the previous command. */
export function startsByReadingStatus(tree: Tree, command: Command): boolean {
  return readsStatus(tree, command) || ('lists' in command && listStartsByReading(tree, command.lists[0]));
}

/** Returns whether a command's own words or redirections read the status. The commands nested in it do not count. */
export function readsStatus(tree: Tree, command: Command): boolean {
  if (command.kind === 'function') return false;
  const { runs } = infoOf(tree.text, command);
  // The code that is given to `eval` is not parsed, so search its text.
  if (runs?.kind === 'code' && runs.when === 'now' && textOf(tree.text, command).includes('$?')) return true;
  const words = command.kind === 'call' ? [...command.assignments, ...command.words] : command.words;
  return (
    words.some(({ parts }) => partsRead(tree, parts)) || command.redirects.some((each) => redirectReads(tree, each))
  );
}

function listStartsByReading(tree: Tree, list: List | undefined): boolean {
  const first = list?.pipelines[0];
  return first !== undefined && readsPreviousStatus(tree, first);
}

function redirectReads(tree: Tree, { target, heredoc }: Redirect): boolean {
  if (!heredoc) return partsRead(tree, target.parts);
  if (heredoc.quoted || !textOf(tree.text, heredoc.content).includes('?')) return false;
  return parseHeredocParts(tree.text, heredoc.content).some((part) => isStatus(tree, part));
}

function partsRead(tree: Tree, parts: readonly Part[]): boolean {
  return parts.some((part) => {
    if (part.kind === 'substitution') return listStartsByReading(tree, part.list);
    return isStatus(tree, part) || ('parts' in part && partsRead(tree, part.parts));
  });
}

function isStatus({ text }: Tree, part: Part): boolean {
  const parameter = parameterOf(text, part);
  return parameter?.prefix === '' && (parameter.name === '?' || parameter.name === 'PIPESTATUS');
}
