/** The changes that join two commands with `&&`, add a guard to a loop, or put braces around an `||` or an `&`. */
import { isWithin } from '../../syntax/queries.js';
import type { List, Pipeline } from '../../syntax/tree.js';
import { append, type Change, prepend, replace } from './edits.js';

const BLANKS_TO_END_OF_LINE = /[ \t]+\n/y;

/** Returns the change that replaces the `;` or newline after a pipeline with `&&`. */
export function join(text: string, { end, operator, operatorAt }: Pipeline): Change {
  if (operator === ';') {
    const pad = (at: number): string => (/\s/.test(text.charAt(at)) ? '' : ' ');
    return replace({ start: operatorAt, end: operatorAt + 1 }, `${pad(operatorAt - 1)}&&${pad(operatorAt + 1)}`);
  }
  BLANKS_TO_END_OF_LINE.lastIndex = end;
  return BLANKS_TO_END_OF_LINE.test(text) ? append(operatorAt, '&&') : append(end, ' &&');
}

/** Returns the text that makes a failure in a loop's body end the test or its subshell. */
export function guardFor(body: List): string {
  return isWithin(body, 'subshell') ? '|| exit 1' : '|| return 1';
}

/** Returns the change that adds the guard. A `done` needs no `;` after `)`, `}` or `fi`, but it does after the guard. */
export function guard(text: string, body: List, last: Pipeline): Change {
  return append(last.end, ` ${guardFor(body)}${last.operator === '' ? ';' : ''}${blankBefore(text, last.end)}`);
}

/** Returns the changes that put braces around some pipelines. `followed` says that another pipeline comes after `last`. */
export function braces(text: string, first: Pipeline, last: Pipeline, followed: boolean): Change[] {
  // The `&` is now inside the braces, so an `&&` must join them to the next pipeline.
  const [at, close] = last.operator === '&' ? [last.operatorAt + 1, followed ? ' } &&' : ' }'] : [last.end, '; }'];
  return [prepend(first.start, '{ '), append(at, close + blankBefore(text, at))];
}

/** Returns a space if a word or a comment starts at `at`, because it would otherwise merge with the added text. */
function blankBefore(text: string, at: number): string {
  return /[^\s;&|)`]/.test(text.charAt(at)) ? ' ' : '';
}
