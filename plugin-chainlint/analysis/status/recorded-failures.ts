/** Recognises a loop that records its failures for a later check, as in `for …; do a || bad=1; done && test -z "$bad"`. */
import type { ScriptCode } from '../../script/code.js';
import { spanInFile } from '../../script/decoded.js';
import { type Occurrence, occurrencesOf } from '../../script/symbols/occurrences.js';
import { nodesAt } from '../../syntax/locate.js';
import { commandOwning, nameOf, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Word } from '../../syntax/tree.js';
import { redirectionOf } from '../files/redirects.js';
import { doesNothing, infoOf, isLoopJump, onlyPrints } from './calls.js';
import { lastChain } from './chains.js';
import { outwardsFrom } from './streams.js';
import { substitutionsIn } from './substitutions.js';

/** An assignment to a variable, or an addition to a file. */
interface Write {
  readonly name: string;
  /** The new value as it is written. Undefined for a file. */
  readonly value: string | undefined;
  /** Whether it happens only under some condition. */
  readonly conditional: boolean;
}

/** The most variables and files that are looked up for one loop. */
const MAX_WRITES = 8;

/** Returns whether a loop's body cannot fail, but sometimes writes a variable or a file that later code reads. */
export function recordsFailures(code: ScriptCode, body: List): boolean {
  const { tree, file, decoded, definition } = code;
  const writes: Write[] = [];
  const loop = commandOwning(body);
  if (!loop || !alwaysSucceeds(tree.text, body, false, writes)) return false;
  const inFile = (end: number): number => spanInFile(file.source.text, decoded, { start: loop.start, end }).end;
  const loopEnd = inFile(loop.end);
  // A later test may read what a test wrote, but nothing is known about a helper's callers.
  const filesEnd = definition ? Infinity : decoded.end;
  const subshellEnd = endOfSubshell(loop);
  const variablesEnd = subshellEnd === undefined ? filesEnd : inFile(subshellEnd);
  const overwritten = overwrittenVariables(writes);
  return writes
    .filter(({ name, conditional }) => conditional && !overwritten.has(name))
    .slice(0, MAX_WRITES)
    .some(({ name, value }) =>
      occurrencesOf(file, name).some(
        (each) =>
          each.at >= loopEnd &&
          (value === undefined
            ? each.at < filesEnd && isWholeFileName(each, name)
            : each.at < variablesEnd && isRead(each)),
      ),
    );
}

function isWholeFileName({ code: { tree }, offset }: Occurrence, name: string): boolean {
  return [tree.text[offset - 1], tree.text[offset + name.length]].every((char) => char !== '.' && char !== '-');
}

/**
 * Returns whether an occurrence of a variable's name reads the variable. An expansion in a here-doc or in a string for
 * `eval` is only text in the tree, and arithmetic needs no `$`.
 */
function isRead({ kind, command, code: { tree }, offset }: Occurrence): boolean {
  if (kind !== 'text') return kind === 'expansion';
  const isExpanded = tree.text[offset - 1] === '$' || tree.text.startsWith('${', offset - 2);
  return isExpanded || command?.kind === '((' || nodesAt(tree, offset).part?.kind === 'arithmetic';
}

/** Returns the variables that only keep the result of the last iteration, as in `if a; then bad=0; else bad=1; fi`. */
function overwrittenVariables(writes: readonly Write[]): Set<string> {
  const values = new Map<string, string>();
  const overwritten = new Set<string>();
  for (const { name, value, conditional } of writes) {
    if (value === undefined || value.includes(name)) continue;
    if (!conditional || (values.get(name) ?? value) !== value) overwritten.add(name);
    values.set(name, value);
  }
  return overwritten;
}

/** Returns the end of the innermost subshell that runs a command, where its variables are lost. */
function endOfSubshell(command: Command): number | undefined {
  for (const each of outwardsFrom(command)) {
    const { commands, operator, list } = pipelineOf(each);
    if (commands.length > 1 || operator === '&') return each.end;
    if (list.role === 'subshell' || list.role === 'substitution') return list.pipelines.at(-1)?.end;
  }
  return undefined;
}

/** Returns whether a list's last chain succeeds without discarding a failure. Adds what the list writes to `writes`. */
function alwaysSucceeds(text: string, list: List, conditional: boolean, writes: Write[]): boolean {
  const chain = lastChain(list);
  for (const { commands } of list.pipelines.slice(0, -chain.length))
    if (commands[0].kind === 'call') writes.push(...writesOf(text, commands[0], conditional));
  // Everything before the last `||` is a condition.
  const afterOr = chain.findLastIndex(({ operator }) => operator === '||') + 1;
  for (const { commands } of chain.slice(0, afterOr))
    if (commands[0].kind === 'call') writes.push(...writesOf(text, commands[0], true));
  return chain
    .slice(afterOr)
    .every(
      ({ commands: [command, piped], negated }) =>
        !piped && !negated && commandSucceeds(text, command, conditional || afterOr > 0, writes),
    );
}

function commandSucceeds(text: string, command: Command, conditional: boolean, writes: Write[]): boolean {
  const { kind } = command;
  if (kind === 'function' || kind === '[[' || kind === '((' || kind === 'subshell') return false;
  if (kind !== 'call') {
    const isBranch = conditional || kind === 'if' || kind === 'case';
    return command.lists.every((list) => list.role === 'condition' || alwaysSucceeds(text, list, isBranch, writes));
  }
  writes.push(...writesOf(text, command, conditional));
  const name = nameOf(text, command);
  const info = infoOf(text, command);
  // `n=$(expr $n + 1)` only counts.
  const runsCommand = substitutionsIn(command.assignments).some(({ list }) =>
    list.pipelines.some(({ commands }) => nameOf(text, commands[0]) !== 'expr'),
  );
  const isHarmless = name === '' || doesNothing(info) || onlyPrints(info) || isLoopJump(info);
  return (isHarmless || (conditional && name === 'touch')) && !runsCommand;
}

function writesOf(text: string, call: Call, conditional: boolean): Write[] {
  const { assignments, words, redirects } = call;
  const variables = (words.length === 0 ? assignments : []).map((word) => assignmentIn(text, word));
  const appended = redirects.filter((each) => redirectionOf(text, each).mode === 'append').map(({ target }) => target);
  const files = (nameOf(text, call) === 'touch' ? words.slice(1) : appended)
    .map((word) => textOf(text, word).replace(/["']/g, ''))
    // A file whose name changes with each iteration is the loop's work, not a record of failures.
    .filter((name) => /^[\w./-]+$|^\$\w+$/.test(name) && !name.startsWith('/dev/'))
    .map((name) => ({ name, value: undefined }));
  return [...variables, ...files].map((write) => ({ ...write, conditional }));
}

/**
 * Returns the name and the value of an assignment. For `x+=a` the value is `x`, because it depends on the old value.
 */
function assignmentIn(text: string, word: Word): { name: string; value: string } {
  const [, name = '', appends, value = ''] = /^(\w*)(\+?)(.*)/s.exec(textOf(text, word)) ?? [];
  return { name, value: appends ? name : value };
}
