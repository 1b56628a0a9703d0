/** The text that joins two commands, guards a loop, or fences off an `||` or an `&`. */
import { isWithin } from '../../syntax/queries.js';
import type { List, Pipeline } from '../../syntax/tree.js';
import { append, type Change, prepend, replace } from './edits.js';

const BLANKS_TO_END_OF_LINE = /[ \t]+\n/y;

export function join(text: string, { end, operator, operatorAt }: Pipeline): Change {
  if (operator === ';') {
    const pad = (at: number): string => (/\s/.test(text.charAt(at)) ? '' : ' ');
    return replace({ start: operatorAt, end: operatorAt + 1 }, `${pad(operatorAt - 1)}&&${pad(operatorAt + 1)}`);
  }
  BLANKS_TO_END_OF_LINE.lastIndex = end;
  return BLANKS_TO_END_OF_LINE.test(text) ? append(operatorAt, '&&') : append(end, ' &&');
}

export function guardFor(body: List): string {
  return isWithin(body, 'subshell') ? '|| exit 1' : '|| return 1';
}

/** After `)`, `}` or `fi`, the `done` needs no `;` before it, but after the guard it does. */
export function guard(text: string, body: List, last: Pipeline): Change {
  return append(last.end, ` ${guardFor(body)}${last.operator === '' ? ';' : ''}${blankBefore(text, last.end)}`);
}

/** `followed` says that another pipeline comes after `last`. */
export function braces(text: string, first: Pipeline, last: Pipeline, followed: boolean): Change[] {
  // The `&` that parted the two is now inside, so something else must join them.
  const [at, close] = last.operator === '&' ? [last.operatorAt + 1, followed ? ' } &&' : ' }'] : [last.end, '; }'];
  return [prepend(first.start, '{ '), append(at, close + blankBefore(text, at))];
}

/** A word or a comment may touch a `)` or an `&`, but not what is put after it. */
function blankBefore(text: string, at: number): string {
  return /[^\s;&|)`]/.test(text.charAt(at)) ? ' ' : '';
}
