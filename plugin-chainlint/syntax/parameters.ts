/** Splits a parameter expansion, such as `${x:=y}`, into its name, operator and operand. */
import { parseHeredocParts } from './parse.js';
import { textOf } from './queries.js';
import type { Part, Span, Word } from './tree.js';
import { type Node, type Visitor, walk } from './walk.js';

/** Each operator comes before those that it starts with. `:` takes a substring, and `@` transforms a value, in bash. */
const OPERATORS = [
  ...([':-', ':=', ':?', ':+', '-', '=', '?', '+', '##', '#', '%%', '%'] as const),
  ...(['//', '/#', '/%', '/', '^^', '^', ',,', ',', ':', '@'] as const),
];

export interface Parameter {
  /** A variable's name, a number, or a special parameter such as `?`. Empty if there is none, as in zsh's `${(f)x}`. */
  readonly name: string;
  /** `#` in `${#x}`, which gives a length; `!` in bash's `${!x}`, which expands indirectly. */
  readonly prefix: '' | '#' | '!';
  /** The text between the brackets of `${x[1]}`. */
  readonly subscript: Span | undefined;
  /** The operator, such as `:-`. Empty in `$x` and `${x}`, and if it is not one that POSIX sh or bash has. */
  readonly operator: (typeof OPERATORS)[number] | '';
  /** All that follows the operator, up to the closing brace. Undefined if nothing follows the name and the subscript. */
  readonly operand: Word | undefined;
}

// In `${#}`, `${#-x}` and `${!}`, the first character is the name. In `${#-}` it is a prefix.
const PREFIX_AND_NAME = /^([#!](?=\w|[@*#?$!-]$))?([A-Za-z_]\w*|\d+|[@*#?$!-]|)/;

/** Returns the pieces of `$x` or `${…}`, or undefined for any other kind of part. */
export function parameterOf(text: string, part: Part): Parameter | undefined {
  if (part.kind !== 'parameter') return undefined;
  if (text[part.start + 1] !== '{') {
    const name = text.slice(part.start + 1, part.end);
    return { name, prefix: '', subscript: undefined, operator: '', operand: undefined };
  }
  const start = part.start + '${'.length;
  const end = text[part.end - 1] === '}' ? part.end - 1 : part.end;
  const [head = '', sign, name = ''] = PREFIX_AND_NAME.exec(text.slice(start, end)) ?? [];
  const subscript = subscriptAt(text, start + head.length, end);
  const operatorAt = subscript ? subscript.end + 1 : start + head.length;
  const operator = OPERATORS.find((each) => text.startsWith(each, operatorAt)) ?? '';
  const operandAt = operatorAt + operator.length;
  const parts = part.parts.filter((inner) => inner.start >= operandAt);
  const operand = operatorAt < end ? { start: operandAt, end, parts } : undefined;
  return { name, prefix: sign === '#' || sign === '!' ? sign : '', subscript, operator, operand };
}

/** Returns the inside of the brackets that open at `open` and close before `end`, if there are any. */
function subscriptAt(text: string, open: number, end: number): Span | undefined {
  if (text[open] !== '[') return undefined;
  for (let at = open, depth = 0; at < end; at++) {
    if (text[at] === '[') depth++;
    else if (text[at] === ']' && --depth === 0) return { start: open + 1, end: at };
  }
  return undefined;
}

/** Returns the parameter expansions in a node at any depth, including those in its here-docs. */
export function parametersIn(text: string, node: Node): Parameter[] {
  const parameters: Parameter[] = [];
  const visitor: Visitor = {
    part(part) {
      const parameter = parameterOf(text, part);
      if (parameter) parameters.push(parameter);
    },
    redirect({ heredoc }) {
      if (heredoc && !heredoc.quoted) for (const part of parseHeredocParts(text, heredoc.content)) walk(part, visitor);
    },
  };
  walk(node, visitor);
  return parameters;
}

/** Returns whether a part contains `$@` or `${array[@]}`, which expand to any number of words even in double quotes. */
export function expandsToList(text: string, part: Part): boolean {
  const { name, prefix, subscript } = parameterOf(text, part) ?? {};
  if (prefix !== '#' && (name === '@' || (subscript && textOf(text, subscript) === '@'))) return true;
  return 'parts' in part && part.parts.some((inner) => expandsToList(text, inner));
}
