/** Looks up the command that a call names, in the table of commands and among the script's functions. */
import type { ScriptCode } from '../../script/code.js';
import { findFunction } from '../../script/scope.js';
import { functionNamed, nameOf } from '../../syntax/queries.js';
import type { Command, FunctionDefinition, Pipeline } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import type { CommandInfo } from '../commands/info.js';
import { commandInfo } from '../commands/table.js';

/** A syntax tree and the script that it belongs to. */
export type ParsedCode = Pick<ScriptCode, 'tree' | 'scope'>;

const UNKNOWN: CommandInfo = {};

/** Returns the table's entry for a call's name as it is written. The entry is empty for any other command. */
export function infoOf(text: string, command: Command): CommandInfo {
  return commandInfo(nameOf(text, command)) ?? UNKNOWN;
}

/** Returns whether a pipeline is a single call whose entry in the table passes `test`. */
export function isCallWhere(
  text: string,
  pipeline: Pipeline | undefined,
  test: (info: CommandInfo) => boolean | undefined,
): boolean {
  return pipeline?.commands.length === 1 && test(infoOf(text, pipeline.commands[0])) === true;
}

/** Returns whether a command is `break`, `continue`, `return` or `exit`. */
export function isJump({ leaves }: CommandInfo): boolean {
  return leaves !== undefined && leaves !== 'script';
}

/** Returns whether a command is `return` or `exit`. */
export function isReturnOrExit({ leaves }: CommandInfo): boolean {
  return leaves === 'function' || leaves === 'shell';
}

/** Returns whether a command is `break` or `continue`. */
export function isLoopJump({ leaves }: CommandInfo): boolean {
  return leaves === 'loop' || leaves === 'iteration';
}

/** Returns whether a command is `true` or `:`. */
export function doesNothing({ status, origin, printsArguments }: CommandInfo): boolean {
  return status === 'success' && origin === 'shell' && !printsArguments;
}

/** Returns whether a command only prints its arguments, as `echo` does. */
export function onlyPrints({ printsArguments }: CommandInfo): boolean {
  return printsArguments === true;
}

/** Returns whether a command's only purpose is to say "yes" or "no" with its status, as with `test`. */
export function isCondition({ status }: CommandInfo): boolean {
  return status === 'condition';
}

/** Returns whether a command is `test` or `[`. */
export function isTestBuiltin({ origin, operands }: CommandInfo): boolean {
  return origin === 'shell' && operands === 'inspect';
}

/** A function's definition, with the tree that contains it. */
export interface CalledFunction extends ParsedCode {
  readonly definition: FunctionDefinition;
}

/** Returns the function that a command calls, if the same tree, the script or a sourced file defines it. */
export function calledFunction({ tree, scope }: ParsedCode, command: Command): CalledFunction | undefined {
  const name = nameOf(tree.text, command);
  const own = functionNamed(tree, name);
  const found = own ? { tree, definition: own } : findFunction(scope, name);
  return found && { tree: found.tree, scope, definition: found.definition };
}

/** Returns the commands in some pipelines, at any depth, except those in substitutions. */
export function commandsIn(pipelines: readonly Pipeline[]): Command[] {
  const commands: Command[] = [];
  for (const pipeline of pipelines)
    walk(pipeline, { command: (command) => commands.push(command), word: () => 'skip' });
  return commands;
}
