/** The parser: lists and pipelines. */
import { byteAt, bytes, following } from './bytes.js';
import { readCall } from './calls.js';
import { Char } from './characters.js';
import { readCompound, readFunction } from './compounds.js';
import { type Cursor, NONE } from './cursor.js';
import { skipLines } from './heredocs.js';
import { Keyword, peekKeyword, skipKeyword, startsCommand } from './keywords.js';
import type { Writable } from './links.js';
import type { Command, List, Operator, Pipeline } from './tree.js';

/**
 * Reads a list. It stops before one of the `closers` keywords, or before a keyword that closes an enclosing construct.
 */
export function readList(cursor: Cursor, role: List['role'], closers: number): Writable<List> {
  const { list: parent, awaited } = cursor;
  const pipelines: Pipeline[] = [];
  const list = { role, parent, owner: undefined, start: cursor.at, pipelines };
  cursor.lists.push(list);
  cursor.list = list;
  cursor.awaited |= closers | Keyword.EndOfText;
  cursor.descend();
  let last: Pipeline | undefined;
  let operatorEnd = 0;
  for (;;) {
    skipLines(cursor);
    const keyword = peekKeyword(cursor);
    if (startsCommand(keyword)) {
      if (last && last.operator !== '&&') cursor.plain = false;
      last = readPipeline(cursor, list, keyword);
      operatorEnd = cursor.at;
      pipelines.push(last);
      continue;
    }
    const dangling = last?.operator === '&&' || last?.operator === '||' ? last : undefined;
    if (dangling) cursor.dangling.push({ start: dangling.operatorAt, end: operatorEnd });
    if (keyword & cursor.awaited) break;
    const start = cursor.at;
    skipKeyword(cursor);
    if (!dangling || keyword !== Keyword.Operator) cursor.unexpected(start, cursor.at);
    last = undefined;
  }
  if (!last || last.operator === '&' || role === 'loop') cursor.plain = false;
  cursor.depth--;
  cursor.list = parent;
  cursor.awaited = awaited;
  return list;
}

function readPipeline(cursor: Cursor, list: List, keyword: Keyword): Pipeline {
  const start = cursor.at;
  if (keyword !== Keyword.None) return readAnyPipeline(cursor, list, keyword);
  const command = readCall(cursor, list);
  const { at } = cursor;
  // Most pipelines are one call, followed by `&&` or a newline.
  const chained = bytes[at] === Char.Ampersand && bytes[at + 1] === Char.Ampersand;
  if (chained) cursor.at = at + 2;
  else if (bytes[at] !== Char.Newline) return finishPipeline(cursor, list, start, false, command);
  return (command.parent = {
    kind: 'pipeline',
    start,
    end: command.end,
    list,
    index: list.pipelines.length,
    negated: false,
    commands: [command],
    pipes: NONE,
    operator: chained ? '&&' : '\n',
    operatorAt: at,
  });
}

function readAnyPipeline(cursor: Cursor, list: List, first: Keyword): Pipeline {
  const start = cursor.at;
  let keyword = first;
  let negated = false;
  while (keyword === Keyword.Bang || (keyword === Keyword.Prefix && precedesCompound(cursor))) {
    if (keyword === Keyword.Bang) {
      negated = !negated;
      cursor.at++;
    }
    cursor.skipBlanks();
    keyword = peekKeyword(cursor);
  }
  return finishPipeline(cursor, list, start, negated, readCommand(cursor, list, keyword));
}

/** Reads what follows a pipeline's first command. */
function finishPipeline(
  cursor: Cursor,
  list: List,
  start: number,
  negated: boolean,
  first: Writable<Command>,
): Pipeline {
  let command = first;
  const commands: [Writable<Command>, ...Writable<Command>[]] = [command];
  let pipes: number[] | undefined;
  while (cursor.skipBlanks() === Char.Pipe && byteAt(following(cursor.at)) !== Char.Pipe) {
    const pipe = { start: cursor.at, end: cursor.at + (cursor.peek(1) === Char.Ampersand ? 2 : 1) };
    (pipes ??= []).push(pipe.start);
    cursor.at = pipe.end;
    skipLines(cursor);
    const keyword = peekKeyword(cursor);
    if (!startsCommand(keyword)) {
      cursor.dangling.push(pipe);
      break;
    }
    command = readCommand(cursor, list, keyword);
    commands.push(command);
  }
  const operatorAt = cursor.at;
  const operator = readOperator(cursor);
  const pipeline: Pipeline = {
    kind: 'pipeline',
    start,
    end: command.end,
    list,
    index: list.pipelines.length,
    negated,
    commands,
    pipes: pipes ?? NONE,
    operator,
    operatorAt,
  };
  commands.forEach((each) => (each.parent = pipeline));
  if (negated) cursor.negations.push(pipeline);
  return pipeline;
}

const PREFIX =
  /(?:time(?:[ \t]+-p)?|coproc(?:[ \t]+\w+)??)[ \t]*(?=\((?![ \t]*\))|(?<=[ \t])(?:[{!]|\[\[|if|case|for|while|until)\s)/y;

/**
 * Skips `time` or `coproc NAME` if a compound command follows, and returns whether it did. Otherwise they are parsed as
 * ordinary commands.
 */
function precedesCompound(cursor: Cursor): boolean {
  PREFIX.lastIndex = cursor.at;
  const found = PREFIX.test(cursor.text);
  if (found) cursor.at = PREFIX.lastIndex;
  return found;
}

export function readCommand(cursor: Cursor, list: List, keyword: Keyword): Writable<Command> {
  if (keyword === Keyword.Function) return readFunction(cursor, list);
  return (keyword === Keyword.None ? undefined : readCompound(cursor, keyword)) ?? readCall(cursor, list);
}

function readOperator(cursor: Cursor): Operator {
  const code = cursor.peek();
  if (code === Char.Newline) return '\n';
  if (code === Char.Ampersand || code === Char.Pipe) {
    const second = following(cursor.at);
    const doubled = byteAt(second) === code;
    if (code === Char.Pipe && !doubled) return '';
    cursor.at = (doubled ? second : cursor.at) + 1;
    if (code === Char.Pipe) return '||';
    return doubled ? '&&' : '&';
  }
  const keyword = peekKeyword(cursor);
  if (keyword === Keyword.Operator) {
    cursor.at++;
    return ';';
  }
  if (startsCommand(keyword)) {
    const start = cursor.at;
    skipKeyword(cursor);
    cursor.unexpected(start, cursor.at);
    cursor.at = start;
  }
  return '';
}
