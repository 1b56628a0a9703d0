/** Finds each outermost `||` or `&` that hides the failure of an earlier command in its chain, as in `a && b || true`. */
import { HOLE } from '../../script/decoded.js';
import { parameterOf } from '../../syntax/parameters.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Pipeline, Word } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import { isGuard } from './always-fails.js';
import type { ParsedCode } from './calls.js';
import { nextOf, previousOf } from './chains.js';

/** Returns the pipelines that such an operator follows. */
export function findBypasses(code: ParsedCode): Pipeline[] {
  const { text, root } = code.tree;
  const bypasses: Pipeline[] = [];
  // Whether the failure of an earlier command can reach the next operator.
  let chained = false;
  for (const pipeline of root.pipelines) {
    const { operator } = pipeline;
    // Even an assignment that cannot fail has no effect if it runs in the background.
    if (operator === '&' && previousOf(pipeline)?.operator === '&&') chained = true;
    if (chained && (operator === '||' || operator === '&')) {
      const next = nextOf(pipeline);
      chained = operator === '||' ? !next || isGuard(code, next) : isAwaited(text, pipeline);
      if (!chained) bypasses.push(pipeline);
    } else chained = operator === '&&' && (chained || !isSafeAssignment(text, pipeline));
  }
  return bypasses;
}

/** Returns whether `wait $!`, or `pid=$!` and later `wait $pid`, gets the status of the job that ends with `last`. */
export function isAwaited(text: string, last: Pipeline): boolean {
  const pidVariables = new Set(['!']);
  const isPid = (word: Word | undefined): boolean => word !== undefined && pidVariables.has(variableIn(text, word));
  for (let pipeline = nextOf(last); pipeline && pipeline.operator !== '&'; pipeline = nextOf(pipeline)) {
    const [command, piped] = pipeline.commands;
    if (command.kind !== 'call' || pipeline.negated || piped) continue;
    if (nameOf(text, command) === 'wait' && isPid(command.words.at(-1))) return true;
    for (const word of command.assignments) {
      const equals = text.indexOf('=', word.start);
      const name = text.slice(word.start, equals);
      if (isPid({ ...word, start: equals + 1 })) pidVariables.add(name);
      else pidVariables.delete(name);
    }
  }
  return false;
}

/** Returns the name in a word that is only `$name` or `"$name"`, and otherwise the empty string. */
function variableIn(text: string, { start, end, parts: [part] }: Word): string {
  if (part?.start !== start || part.end !== end) return '';
  if (part.kind === 'double') return variableIn(text, { start: start + 1, end: end - 1, parts: part.parts });
  const parameter = parameterOf(text, part);
  return parameter && !parameter.prefix && !parameter.operand ? parameter.name : '';
}

/** Returns whether a pipeline only assigns, and has no expansion that can fail or that reads a status. */
function isSafeAssignment(text: string, { commands: [command, piped], negated }: Pipeline): boolean {
  if (negated || piped || command.kind !== 'call' || command.words.length + command.redirects.length > 0) return false;
  let isSafe = !textOf(text, command).includes(HOLE);
  walk(command, {
    part(part) {
      const parameter = parameterOf(text, part);
      if (part.kind === 'substitution' || part.kind === 'arithmetic') isSafe = false;
      else if (parameter?.name === '?' || parameter?.operator.endsWith('?')) isSafe = false;
    },
  });
  return isSafe;
}
