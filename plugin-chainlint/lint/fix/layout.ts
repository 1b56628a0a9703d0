/** Recognises from the layout of a chain that its author meant it as an if-then statement. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { innerInvocation } from '../../analysis/commands/invocation.js';
import { infoOf } from '../../analysis/status/calls.js';
import { discardsErrors } from '../../analysis/status/streams.js';
import { statusSubstitution } from '../../analysis/status/substitutions.js';
import { lastCommand, nameOf } from '../../syntax/queries.js';
import type { Pipeline } from '../../syntax/tree.js';

/** Returns whether a chain ends in `condition && action`, laid out as one statement. */
export function isIfThen(text: ByteString, chain: readonly Pipeline[]): boolean {
  let first = chain.length - 1;
  while (chain[first - 1]?.operator === '&&' && continuesStatement(text, chain[first - 1], chain[first])) first--;
  const [condition, ...rest] = chain.slice(first);
  const [before, last] = chain.slice(-2);
  if (!condition || !before || !last || rest.length === 0) return false;
  if (onlyAssigns(last) && !onlyAssigns(before) && !isSetUp(text, before)) return true;
  const acts = (each: Pipeline): boolean =>
    !isQuestion(text, each) && !nameOf(text, each.commands[0]).startsWith('test_');
  return isQuestion(text, condition) && rest.some(acts);
}

/** Returns whether a pipeline is a set-up step such as `cd` or `mkdir`. `cd dir && x=1` is not an if-then statement. */
function isSetUp(text: string, { commands: [command, piped] }: Pipeline): boolean {
  const { status, changes } = infoOf(text, command);
  const onlyChangesShell = changes?.length === 1 && status !== 'answer';
  return !piped && (onlyChangesShell || nameOf(text, command) === 'mkdir');
}

/** Returns whether a pipeline only asks something, so that it may be the condition of what follows. */
export function isQuestion(text: ByteString, pipeline: Pipeline): boolean {
  const command = lastCommand(pipeline);
  if (pipeline.negated || command.kind === '[[' || command.kind === '((' || discardsErrors(text, command)) return true;
  if (command.kind !== 'call') return false;
  const { name, info, values } = innerInvocation(text, command);
  const hasAny = (...words: string[]): boolean => words.some((word) => values.includes(word));
  return (
    info.status === 'condition' ||
    (info.status === 'answer' && (info.operands === 'search' || info.operands === 'compare')) ||
    name === 'command' ||
    /^(?:is|has|have|can|needs|supports)_/.test(name) ||
    (name === 'kill' && values[1] === '-0') ||
    (name === 'git' && hasAny('diff', 'rev-parse', 'show-ref') && hasAny('--quiet', '--verify', '-q'))
  );
}

/** Returns whether a pipeline is only `name=value`, with no command in the value. */
export function onlyAssigns({ commands: [command, piped] }: Pipeline): boolean {
  return (
    !piped &&
    command.kind === 'call' &&
    command.words.length === 0 &&
    command.redirects.length === 0 &&
    !statusSubstitution(command)
  );
}

/** Returns whether `next` starts on the line where `pipeline` ends, or is indented further. */
export function continuesStatement(text: string, pipeline: Pipeline | undefined, next: Pipeline | undefined): boolean {
  if (!pipeline || !next) return false;
  if (!/(?<!\\)\n/.test(text.slice(pipeline.end, next.start))) return true;
  const widthOf = ({ start }: Pipeline): number | undefined =>
    indentationAt(text, start)?.replaceAll('\t', '        ').length;
  return (widthOf(next) ?? 0) > (widthOf(pipeline) ?? Infinity);
}

/** Returns the spaces and tabs before an offset, if only they are between it and a newline. */
export function indentationAt(text: string, at: number): string | undefined {
  let start = at;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return text[start - 1] === '\n' ? text.slice(start, at) : undefined;
}
