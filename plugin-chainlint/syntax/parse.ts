import type { ByteString } from '../../runner/text/bytes.js';
import { Char } from './characters.js';
import { Cursor, LimitError, NONE } from './cursor.js';
import { Keyword } from './keywords.js';
import { readList } from './lists.js';
import { textOf } from './queries.js';
import type { FunctionDefinition, Part, Span, Tree } from './tree.js';
import { readExpanding } from './words.js';

const NO_FUNCTIONS: Tree['functionsByName'] = new Map();

/** Parses POSIX sh and common bash. Throws only a `LimitError`. */
export function parse(text: ByteString): Tree {
  const cursor = new Cursor(text, 0);
  const root = readList(cursor, 'root', Keyword.None);
  const { lists, calls, redirected, negations, functions, heredocs, comments, dangling, errors } = cursor;
  const plain = cursor.plain && errors.length + dangling.length + cursor.pending.length === 0;
  const defines = functions.length > 0;
  return {
    text,
    root,
    lists,
    calls,
    redirected,
    negations,
    functions,
    outermostFunctions: defines ? outermostOf(functions) : NONE,
    functionsByName: defines ? byName(text, functions) : NO_FUNCTIONS,
    heredocs,
    comments,
    dangling,
    errors,
    plain,
    facts: undefined,
  };
}

/** Like `parse`, but returns undefined for a text that exceeds the parser's limits. */
export function parseWithinLimits(text: ByteString): Tree | undefined {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

function outermostOf(functions: readonly FunctionDefinition[]): FunctionDefinition[] {
  const outermost: FunctionDefinition[] = [];
  // In reverse order, an outer function comes before the functions inside it.
  for (const each of functions.toReversed())
    if (each.start < (outermost.at(-1)?.start ?? Infinity)) outermost.push(each);
  return outermost.reverse();
}

function byName(text: string, functions: readonly FunctionDefinition[]): Tree['functionsByName'] {
  const named = new Map<string, FunctionDefinition>();
  for (const each of functions) named.set(textOf(text, each.name), each);
  return named;
}

/** Returns the escapes and expansions in the lines of a here-doc whose tag is not quoted, which `parse` skips. */
export function parseHeredocParts(text: string, content: Span): readonly Part[] {
  return readExpanding(new Cursor(text.slice(0, content.end), content.start), Char.End);
}
