/** The parser: compound commands and functions. */
import { Char } from './characters.js';
import { type Cursor, NONE } from './cursor.js';
import { readArithmetic } from './expansions.js';
import { skipLines } from './heredocs.js';
import { acceptWord, Keyword, peekKeyword, skipKeyword, startsCommand } from './keywords.js';
import { linkSubstitutions, NO_PARENT_YET, type Writable } from './links.js';
import { readCommand, readList } from './lists.js';
import { readRedirect } from './redirects.js';
import type { Command, Compound, FunctionDefinition, List, Redirect, Span, Word } from './tree.js';
import { readWord, startsWord } from './words.js';

/** A compound command that is being read. Its span is that of its first token. */
interface Open extends Span {
  readonly words: Word[];
  readonly lists: Writable<List>[];
}

type Reader = (cursor: Cursor, open: Open) => void;

export function readCompound(cursor: Cursor, keyword: Keyword): Compound | undefined {
  switch (keyword) {
    case Keyword.OpenParen:
      return readArithmeticCommand(cursor) ?? read(cursor, 'subshell', readSubshell);
    case Keyword.OpenBrace:
      return read(cursor, 'group', readGroup);
    case Keyword.If:
      return read(cursor, 'if', readIf);
    case Keyword.Case:
      return read(cursor, 'case', readCase);
    case Keyword.For:
      return read(cursor, 'for', readFor);
    case Keyword.While:
      return read(cursor, 'while', readWhile);
    case Keyword.Until:
      return read(cursor, 'until', readWhile);
    case Keyword.Conditional:
      return read(cursor, '[[', readConditional);
    default:
      return undefined;
  }
}

function read(cursor: Cursor, kind: Compound['kind'], reader: Reader): Compound {
  const start = cursor.at;
  skipKeyword(cursor);
  const open: Open = { start, end: cursor.at, words: [], lists: [] };
  reader(cursor, open);
  return finish(cursor, kind, open);
}

function finish(cursor: Cursor, kind: Compound['kind'], { start, words, lists }: Open): Compound {
  let end = cursor.at;
  let redirects: Redirect[] | undefined;
  for (let redirect; (redirect = readRedirect(cursor, cursor.skipBlanks())); end = redirect.end)
    (redirects ??= []).push(redirect);
  const compound = { kind, start, end, parent: NO_PARENT_YET, words, lists, redirects: redirects ?? NONE };
  lists.forEach((list) => (list.owner = compound));
  if (redirects) cursor.redirected.push(compound);
  linkSubstitutions(cursor.unlinked, compound);
  return compound;
}

function accept(cursor: Cursor, keyword: Keyword): boolean {
  const found = peekKeyword(cursor) === keyword;
  if (found) skipKeyword(cursor);
  return found;
}

function expect(cursor: Cursor, open: Open, keyword: Keyword, spelling: string): boolean {
  const found = accept(cursor, keyword);
  if (!found) cursor.unclosed(open.start, open.end, spelling);
  return found;
}

/** Reads a list that must not be empty. */
function readBlock(cursor: Cursor, open: Open, role: List['role'], closers: number): void {
  const list = readList(cursor, role, closers);
  if (list.pipelines.length === 0 && peekKeyword(cursor) & closers)
    cursor.incomplete(open.start, open.end, 'a command');
  open.lists.push(list);
}

function readSubshell(cursor: Cursor, open: Open): void {
  readBlock(cursor, open, 'subshell', Keyword.CloseParen);
  expect(cursor, open, Keyword.CloseParen, ')');
}

function readGroup(cursor: Cursor, open: Open): void {
  readBlock(cursor, open, 'group', Keyword.CloseBrace);
  expect(cursor, open, Keyword.CloseBrace, '}');
}

function readIf(cursor: Cursor, open: Open): void {
  const ends = Keyword.Elif | Keyword.Else | Keyword.Fi;
  do {
    readBlock(cursor, open, 'condition', Keyword.Then | ends);
    if (expect(cursor, open, Keyword.Then, 'then')) readBlock(cursor, open, 'branch', ends);
  } while (accept(cursor, Keyword.Elif));
  if (accept(cursor, Keyword.Else)) readBlock(cursor, open, 'branch', Keyword.Fi);
  expect(cursor, open, Keyword.Fi, 'fi');
}

function readWhile(cursor: Cursor, open: Open): void {
  readBlock(cursor, open, 'condition', Keyword.Do | Keyword.Done);
  readLoopBody(cursor, open);
}

function readFor(cursor: Cursor, open: Open): void {
  const code = cursor.skipBlanks();
  const header = code === Char.OpenParen ? readArithmetic(cursor, cursor.at) : undefined;
  if (header) open.words.push({ start: header.start, end: header.end, parts: [header] });
  else if (startsWord(cursor, code)) {
    open.words.push(readWord(cursor));
    skipLines(cursor);
    if (acceptWord(cursor, 'in')) while (startsWord(cursor, cursor.skipBlanks())) open.words.push(readWord(cursor));
  } else cursor.incomplete(open.start, open.end, 'a name');
  if (cursor.skipBlanks() === Char.Semicolon) cursor.at++;
  skipLines(cursor);
  if (!accept(cursor, Keyword.OpenBrace)) return readLoopBody(cursor, open);
  readBlock(cursor, open, 'loop', Keyword.CloseBrace);
  expect(cursor, open, Keyword.CloseBrace, '}');
}

function readLoopBody(cursor: Cursor, open: Open): void {
  expect(cursor, open, Keyword.Do, 'do');
  readBlock(cursor, open, 'loop', Keyword.Done);
  expect(cursor, open, Keyword.Done, 'done');
}

function readCase(cursor: Cursor, open: Open): void {
  if (startsWord(cursor, cursor.skipBlanks())) open.words.push(readWord(cursor));
  skipLines(cursor);
  if (!acceptWord(cursor, 'in')) cursor.unclosed(open.start, open.end, 'in');
  do {
    while (skipLines(cursor) === Char.Hole && skipArms(cursor));
    if (cursor.peek() === Char.End || peekKeyword(cursor) === Keyword.Esac) break;
    readPatterns(cursor, open);
    open.lists.push(readList(cursor, 'branch', Keyword.EndOfArm | Keyword.Esac));
  } while (accept(cursor, Keyword.EndOfArm));
  expect(cursor, open, Keyword.Esac, 'esac');
}

const ARMS = /\0+(?:[ \t]*;;|(?=\s)(?![ \t]*[|)]))/y;

/**
 * Skips an expansion that is not followed by `)` or `|`. In a double-quoted body, it may expand to whole `case` arms.
 */
function skipArms(cursor: Cursor): boolean {
  ARMS.lastIndex = cursor.at;
  const found = ARMS.test(cursor.text);
  if (found) cursor.at = ARMS.lastIndex;
  return found;
}

function readPatterns(cursor: Cursor, open: Open): void {
  const start = cursor.at;
  if (cursor.peek() === Char.OpenParen) cursor.at++;
  while (startsWord(cursor, cursor.skipBlanks())) {
    open.words.push(readWord(cursor));
    if (cursor.skipBlanks() !== Char.Pipe) break;
    cursor.at++;
  }
  if (cursor.peek() === Char.CloseParen) cursor.at++;
  else cursor.incomplete(start, Math.max(cursor.at, start + 1), "')'");
}

function readConditional(cursor: Cursor, open: Open): void {
  cursor.plain = false;
  for (let code = skipLines(cursor); !acceptWord(cursor, ']]'); code = skipLines(cursor)) {
    if (code === Char.End) return cursor.unclosed(open.start, open.end, ']]');
    if (startsWord(cursor, code)) open.words.push(readWord(cursor));
    // In a regular expression such as `^(#|x)`, a `#` starts no comment.
    else cursor.at += cursor.peek(1) === Char.Hash ? 2 : 1;
  }
}

function readArithmeticCommand(cursor: Cursor): Compound | undefined {
  const part = readArithmetic(cursor, cursor.at);
  if (!part) return undefined;
  const { start, end } = part;
  return finish(cursor, '((', { start, end, words: [{ start, end, parts: [part] }], lists: [] });
}

/** Reads a definition of the form `function name [()] …`. */
export function readFunction(cursor: Cursor, list: List): Command {
  const start = cursor.at;
  skipKeyword(cursor);
  cursor.skipBlanks();
  const name = readWord(cursor);
  if (cursor.skipBlanks() === Char.OpenParen) skipEmptyParens(cursor);
  return readFunctionBody(cursor, list, start, name);
}

export function skipEmptyParens(cursor: Cursor): boolean {
  let ahead = 1;
  while (cursor.peek(ahead) === Char.Space || cursor.peek(ahead) === Char.Tab) ahead++;
  const found = cursor.peek(ahead) === Char.CloseParen;
  if (found) cursor.at += ahead + 1;
  return found;
}

export function readFunctionBody(cursor: Cursor, list: List, start: number, name: Span): Command {
  const headerEnd = cursor.at;
  skipLines(cursor);
  const keyword = peekKeyword(cursor);
  if (!startsCommand(keyword)) {
    cursor.incomplete(start, headerEnd, 'a body');
    return { kind: 'group', start, end: headerEnd, parent: NO_PARENT_YET, words: NONE, lists: NONE, redirects: NONE };
  }
  cursor.descend();
  const body = readCommand(cursor, list, keyword);
  cursor.depth--;
  const definition: FunctionDefinition = { kind: 'function', start, end: body.end, parent: NO_PARENT_YET, name, body };
  body.parent = definition;
  linkSubstitutions(cursor.unlinked, definition);
  cursor.functions.push(definition);
  return definition;
}
