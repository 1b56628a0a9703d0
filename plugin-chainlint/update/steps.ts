/** Follows the commands of a script in the order in which they run, through helpers, earlier tests and sourced files. */
import type { Location } from '../../runner/plugin.js';
import { ANY_WRAPPER, innerInvocation, type Invocation } from '../analysis/commands/invocation.js';
import { codeOfBody, codeOfFile, type FileCode } from '../script/code.js';
import { offsetBefore } from '../script/decoded.js';
import { fact, keyedFact } from '../script/facts.js';
import type { TestDefinition } from '../script/find.js';
import { isPartOfLibrary } from '../script/library.js';
import type { Scope } from '../script/scope.js';
import { linesOf } from '../script/source/lines.js';
import { definitionsOf } from '../script/symbols/definitions.js';
import { enclosingFunction, textOf } from '../syntax/queries.js';
import { spanContaining } from '../syntax/search.js';
import type { Call, Compound, FunctionDefinition, Tree } from '../syntax/tree.js';

/** A command, together with the calls that led to it. */
export interface Step {
  readonly code: FileCode;
  readonly command: Call | Compound;
  /** The call of the function, the test definition or the `.` command that contains it. */
  readonly caller: Step | undefined;
}

/** A script, the names of its comparison helpers, and the test definitions that have run so far. */
export interface History {
  readonly scope: Scope;
  readonly helpers: readonly string[];
  readonly ran: Pick<ReadonlySet<TestDefinition>, 'has'>;
}

/** How many helpers and files deep a search goes. */
const MAX_DEPTH = 8;
/** How many commands a search looks at. */
const MAX_STEPS = 20_000;

/** Returns the simple and compound commands of a tree, in the order in which they end. */
export const commandsIn = fact((tree: Tree): readonly (Call | Compound)[] =>
  tree.lists
    .flatMap(({ pipelines }) => pipelines.flatMap(({ commands }) => commands))
    .map((command) => (command.kind === 'function' ? command.body : command))
    .filter((command) => command.kind !== 'function')
    .sort((a, b) => a.end - b.end),
);

/** Returns the commands of one function, or those outside all functions. */
const commandsOf = keyedFact((tree: Tree, owner: FunctionDefinition | undefined) =>
  commandsIn(tree).filter((command) => enclosingFunction(command) === owner),
);

const invocationIn = keyedFact((tree: Tree, call: Call) => innerInvocation(tree.text, call, ANY_WRAPPER));

/** Returns the command that a step finally runs, after any wrappers. Undefined for a compound command. */
export function invocationOf({ code, command }: Step): Invocation | undefined {
  return command.kind === 'call' ? invocationIn(code.tree, command) : undefined;
}

export function isComparison({ helpers }: History, step: Step): boolean {
  return helpers.includes(invocationOf(step)?.name ?? '');
}

export function locationOf({ code, command }: Pick<Step, 'code'> & { command: { start: number } }): Location {
  return linesOf(code.file.source).locate(offsetBefore(code.decoded, command.start).offset);
}

export function stepsIn(code: FileCode, owner: FunctionDefinition | undefined, caller: Step | undefined): Step[] {
  return commandsOf(code.tree, owner).map((command) => ({ code, command, caller }));
}

/** Returns the commands of the helper that a step calls. Undefined if it calls none, or one of the test library. */
export function helperSteps(scope: Scope, step: Step): Step[] | undefined {
  const name = invocationOf(step)?.name;
  const { code, node } = (name && definitionsOf(scope, name).at(-1)) || {};
  if (!code || !node || isPartOfLibrary(scope, code.file)) return undefined;
  const callers = callersOf(step);
  const isRecursive = callers.some(({ command }) => enclosingFunction(command) === node);
  return isRecursive || callers.length > MAX_DEPTH ? [] : stepsIn(code, node, step);
}

/** Returns the steps, each followed by those of the helper that it calls, unless `isLeaf` accepts it. */
export function withHelperSteps(scope: Scope, steps: readonly Step[], isLeaf: (step: Step) => boolean): Step[] {
  const all: Step[] = [];
  const add = (step: Step): void => {
    if (all.push(step) < MAX_STEPS && !isLeaf(step)) helperSteps(scope, step)?.forEach(add);
  };
  steps.forEach(add);
  return all;
}

/** Returns a step, and then the calls that led to it. */
export function callersOf(step: Step | undefined): Step[] {
  return step ? [step, ...callersOf(step.caller)] : [];
}

/** Yields the commands that may have run before a step, the latest first. */
export function* stepsBefore(history: History, step: Step): Generator<Step> {
  let budget = MAX_STEPS;
  function* backwards(steps: readonly Step[]): Generator<Step> {
    for (const each of steps.toReversed()) {
      if (budget-- <= 0) return;
      yield each;
      yield* backwards(innerSteps(history, each));
    }
  }
  for (const { code, command, caller } of callersOf(step))
    yield* backwards(
      stepsIn(code, enclosingFunction(command), caller).filter((each) => each.command.end <= command.start),
    );
}

/** Returns the commands that may run after a step, in order, without those of later tests. */
export function stepsAfter(history: History, step: Step): Step[] {
  const later = callersOf(step).flatMap(({ code, command, caller }) =>
    stepsIn(code, enclosingFunction(command), caller).filter((each) => each.command.start >= command.end),
  );
  return withHelperSteps(history.scope, later, (each) => isComparison(history, each));
}

/** Returns the commands of the test, the sourced file or the helper that a step runs. */
function innerSteps({ scope, ran }: History, step: Step): readonly Step[] {
  const { code, command } = step;
  if (code.definition || command.kind !== 'call') return helperSteps(scope, step) ?? [];
  const definition = spanContaining(code.file.definitions, command.words[0]?.start ?? -1);
  if (definition?.call === command) {
    const body = ran.has(definition) ? codeOfBody(code.file, definition) : undefined;
    return body ? stepsIn(body, undefined, step) : [];
  }
  const member = scope.members.find(({ file }) => file === code.file);
  const sourced = member?.sourced.find(({ at }) => at === command.start)?.file;
  if (!sourced) return helperSteps(scope, step) ?? [];
  return isPartOfLibrary(scope, sourced) ? [] : stepsIn(codeOfFile(sourced), undefined, step);
}

/**
 * Returns the ways in which the script may have reached a command that is outside any test. If it is in a function,
 * there is one for each call of that function, in source order.
 */
export function pathsTo(scope: Scope, code: FileCode, command: Call, depth = 0): Step[] {
  const owner = enclosingFunction(command);
  const callers = scope.members.flatMap(({ file, sourced }) => {
    const at = sourced.find((member) => member.file === code.file)?.at;
    const calls = owner
      ? (file.callsByName.get(textOf(code.tree.text, owner.name)) ?? [])
      : file.tree.calls.filter(({ start }) => start === at);
    const outside = calls.filter((call) => !owner || enclosingFunction(call) !== owner);
    return depth < MAX_DEPTH / 2 ? outside.flatMap((call) => pathsTo(scope, codeOfFile(file), call, depth + 1)) : [];
  });
  return (callers.length > 0 ? callers : [undefined]).map((caller) => ({ code, command, caller }));
}
