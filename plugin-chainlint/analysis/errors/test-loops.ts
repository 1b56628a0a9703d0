/** Finds the loops that define tests, and the commands that supply their items. */
import { codeOfFile } from '../../script/code.js';
import type { ParsedFile } from '../../script/file.js';
import type { TestDefinition } from '../../script/find.js';
import type { Scope } from '../../script/scope.js';
import { occurrencesOf } from '../../script/symbols/occurrences.js';
import { valueOf } from '../../script/words.js';
import { parametersIn } from '../../syntax/parameters.js';
import { parseHeredocParts } from '../../syntax/parse.js';
import { pipelineOf } from '../../syntax/queries.js';
import type { Command, Compound, Tree } from '../../syntax/tree.js';
import type { Node } from '../../syntax/walk.js';
import { inputFileRedirect, inputRedirect, savedOutputs } from '../files/redirects.js';
import { outwardsFrom } from '../status/streams.js';
import { locatedCode, type LocatedCode, type ReachedCall, reachedCalls } from './reached-calls.js';

export interface TestLoop {
  readonly code: LocatedCode;
  readonly loop: Compound;
  /** The definitions in its body, and in the functions that its body calls. */
  readonly definitions: readonly TestDefinition[];
  /** The commands whose output becomes its items. */
  readonly suppliers: readonly ReachedCall[];
  /** Whether it is outside all conditions and functions, so that the shell is sure to reach it. */
  readonly isAlwaysReached: boolean;
}

export function testLoopsIn(file: ParsedFile, scope: Scope): TestLoop[] {
  const code = locatedCode(codeOfFile(file), scope);
  const byCall = new Map(scope.members.flatMap((member) => member.file.definitions.map((each) => [each.call, each])));
  return file.tree.lists.flatMap((body) => {
    const loop = body.owner;
    if (body.role !== 'loop' || !loop || loop.kind === 'substitution') return [];
    const definitions = reachedCalls(code, [body], []).flatMap(({ call }) => byCall.get(call) ?? []);
    if (definitions.length === 0) return [];
    const inputs = inputsOf(file.tree, loop);
    const suppliers = reachedCalls(code, [...inputs, ...earlierSuppliers(file, loop, inputs)], []);
    return { code, loop, definitions, suppliers, isAlwaysReached: outwardsFrom(loop).every(isOnMainPath) };
  });
}

function isOnMainPath(command: Command): boolean {
  const { list, index } = pipelineOf(command);
  const before = list.pipelines[index - 1]?.operator;
  return command.kind !== 'function' && !['branch', 'loop'].includes(list.role) && before !== '&&' && before !== '||';
}

/** Returns a loop's items, its standard input, and the commands that are piped into it or into brackets around it. */
function inputsOf({ text }: Tree, loop: Compound): Node[] {
  if (loop.kind === 'for') return [...loop.words];
  return outwardsFrom(loop).flatMap((command): Node[] => {
    if (command.kind === 'function' || command.parent.kind === 'function') return [];
    const { commands } = command.parent;
    const input = inputRedirect(text, command.redirects);
    if (!input) return commands.slice(0, commands.indexOf(command));
    return input.heredoc && !input.heredoc.quoted ? [...parseHeredocParts(text, input.heredoc.content)] : [input];
  });
}

/** Returns the code before a loop that sets a variable that is among its inputs, or writes the file that it reads. */
function earlierSuppliers(file: ParsedFile, loop: Compound, inputs: readonly Node[]): Node[] {
  const { text, calls } = file.tree;
  const assignments = inputs
    .flatMap((input) => parametersIn(text, input))
    .flatMap(({ name }) => occurrencesOf(file, name))
    .flatMap((each) => (each.kind === 'assignment' && !each.code.definition && each.at < loop.start ? each.word : []));
  const list = inputFileRedirect(text, loop.redirects)?.target;
  const writers = calls.filter(
    ({ start, redirects }) =>
      list &&
      start < loop.start &&
      savedOutputs(text, redirects).some(({ target }) => valueOf(text, target) === valueOf(text, list)),
  );
  return [...assignments, ...writers.map(pipelineOf)];
}
