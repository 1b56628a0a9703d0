/** Where `$?` is read. */
import { parseHeredocParts } from '../../syntax/parse.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Command, List, Part, Pipeline, Redirect } from '../../syntax/tree.js';

const STATUS = /^\$\{?(?:\?|PIPESTATUS\b)/;

/** Whether a pipeline reads the status of what ran before it, before a command of its own replaces that. */
export function readsPreviousStatus(text: string, pipeline: Pipeline): boolean {
  const { commands } = pipeline;
  if (commands.length === 1) return anyReadsStatus(text, commands);
  // Each stage of a pipe may ask.
  const reads = readingPipes.get(pipeline) ?? anyReadsStatus(text, commands);
  readingPipes.set(pipeline, reads);
  return reads;
}

const readingPipes = new WeakMap<Pipeline, boolean>();

function anyReadsStatus(text: string, commands: readonly Command[]): boolean {
  return commands.some((command) => {
    if (command.kind === 'function') return false;
    return readsStatus(text, command) || (command.kind !== 'call' && opensWithStatus(text, command.lists[0]));
  });
}

/** Whether a command's own words read `$?`, leaving aside the commands nested in it. */
export function readsStatus(text: string, command: Command): boolean {
  if (command.kind === 'function') return false;
  const words = command.kind === 'call' ? [...command.assignments, ...command.words] : command.words;
  if (nameOf(text, command) === 'eval' && textOf(text, command).includes('$?')) return true;
  return (
    words.some(({ parts }) => inParts(text, parts)) || command.redirects.some((redirect) => inRedirect(text, redirect))
  );
}

function opensWithStatus(text: string, list: List | undefined): boolean {
  const first = list?.pipelines[0];
  return first !== undefined && readsPreviousStatus(text, first);
}

function inRedirect(text: string, { target, heredoc }: Redirect): boolean {
  if (!heredoc) return inParts(text, target.parts);
  if (heredoc.quoted || !textOf(text, heredoc.content).includes('?')) return false;
  return parseHeredocParts(text, heredoc.content).some(
    (part) => part.kind === 'parameter' && STATUS.test(textOf(text, part)),
  );
}

function inParts(text: string, parts: readonly Part[]): boolean {
  return parts.some((part) => {
    if (part.kind === 'substitution') return opensWithStatus(text, part.list);
    if (part.kind === 'parameter' && STATUS.test(textOf(text, part))) return true;
    return 'parts' in part && inParts(text, part.parts);
  });
}
