/** Adds and removes whole commands, in an expectation that has a command for each line. */
import { redirectionOf } from '../analysis/files/redirects.js';
import { nextOf, previousOf } from '../analysis/status/chains.js';
import { indentationAt } from '../lint/fix/layout.js';
import { pipelineOf, textOf } from '../syntax/queries.js';
import type { Command, Pipeline } from '../syntax/tree.js';
import { type Fragment, type Item, splitLines } from './cells.js';
import { type Printer, type Replacement, replacing } from './printer.js';

/** More lines than this are left to a single `printf`. */
const MAX_COPIES = 10;
/** Matches the text between two commands unless it has a comment, a here-doc or a blank line. */
const ONLY_OPERATOR = /^[ \t]*(?:&&|;)?[ \t]*\n?[ \t]*$/;

/** Returns the change that repeats a command for each line of `items`. The copies append to the same file. */
export function repetition(
  code: string,
  command: Command,
  { withLine }: Printer,
  items: readonly Item[],
): Replacement[] | undefined {
  const pipeline = pipelineOf(command);
  const lines = splitLines(items);
  const hasFewLines = lines.length > 1 && lines.length <= MAX_COPIES;
  if (!withLine || command.kind !== 'call' || !hasFewLines || !isAlone(pipeline)) return undefined;
  const indentation = indentationAt(code, command.start);
  const operator =
    pipeline.operator === '\n' && previousOf(pipeline)?.operator !== '&&' && indentation !== undefined ? '' : ' &&';
  const separator = operator + (indentation === undefined ? ' ' : `\n${indentation}`);
  const overwrites = command.redirects.filter((each) => redirectionOf(code, each).mode === 'overwrite');
  if (overwrites.length > 1) return undefined;
  const at = overwrites[0]?.operator.end ?? -1;
  const appending = (fragment: Fragment): Fragment[] =>
    typeof fragment !== 'string' && fragment.start < at && at < fragment.end
      ? [{ start: fragment.start, end: at }, '>', { start: at, end: fragment.end }]
      : [fragment];
  const fragments: Fragment[] = [];
  for (const [index, line] of lines.entries()) {
    const copy = withLine(line);
    if (!copy) return undefined;
    fragments.push(...(index === 0 ? copy : [separator, ...copy.flatMap(appending)]));
  }
  return replacing(command, fragments);
}

/** Returns the change that removes a command and one operator next to it. `removed` are all the commands that go. */
export function removal(code: string, command: Command, removed: ReadonlySet<Command>): Replacement[] | undefined {
  const pipeline = pipelineOf(command);
  const onlyAppends =
    command.kind === 'call' && command.redirects.every((each) => redirectionOf(code, each).mode === 'append');
  const [previous, next] = [previousOf(pipeline), nextOf(pipeline)];
  // Without the command, its neighbours must be joined as they were.
  const keepsJoin = !previous || !next || previous.operator === pipeline.operator;
  if (!onlyAppends || !keepsJoin || !isAlone(pipeline)) return undefined;
  // No operator may be removed twice. So the commands at the start of a list take the one after them.
  const isKept = ({ commands }: Pipeline): boolean => !removed.has(commands[0]);
  const isAtStart = pipeline.index < pipeline.list.pipelines.findIndex(isKept);
  const before = previous && !isAtStart ? { start: previous.end, end: pipeline.start } : undefined;
  if (before && ONLY_OPERATOR.test(textOf(code, before))) return replacing({ ...before, end: pipeline.end }, []);
  const after = next && (isAtStart || isKept(next)) ? { start: pipeline.end, end: next.start } : undefined;
  return after && ONLY_OPERATOR.test(textOf(code, after))
    ? replacing({ ...after, start: pipeline.start }, [])
    : undefined;
}

/** Returns whether a pipeline is one command that runs in turn with its neighbours. */
function isAlone(pipeline: Pipeline): boolean {
  const { commands, negated, operator } = pipeline;
  return commands.length === 1 && !negated && operator !== '&' && previousOf(pipeline)?.operator !== '||';
}
