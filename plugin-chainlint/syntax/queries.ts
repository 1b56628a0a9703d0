/** Small queries on a syntax tree. */
import type { ByteString } from '../../runner/text/bytes.js';
import { lastStarted } from './search.js';
import type { Command, FunctionDefinition, List, Pipeline, Span, Tree } from './tree.js';

/** Returns the text of a span. */
export function textOf(text: ByteString, span: Span): ByteString;
export function textOf(text: string, span: Span): string;
export function textOf(text: string, { start, end }: Span): string {
  return text.slice(start, end);
}

/** Returns the first word of a simple command as it is written, or an empty string for any other command. */
export function nameOf(text: string, command: Command): string {
  const word = command.kind === 'call' ? command.words[0] : undefined;
  return word ? text.slice(word.start, word.end) : '';
}

export function lastCommand({ commands }: Pipeline): Command {
  return commands[commands.length - 1] ?? commands[0];
}

/** Returns the pipeline that contains a command. For a function's body, that is the pipeline of the definition. */
export function pipelineOf({ parent }: Command): Pipeline {
  return parent.kind === 'pipeline' ? parent : pipelineOf(parent);
}

/**
 * Returns the nearest command that contains `command`: a function, a compound command, or a command that has it in a
 * substitution. Returns undefined at the top level.
 */
export function enclosingCommand({ parent }: Command): Command | undefined {
  return parent.kind === 'function' ? parent : commandOwning(parent.list);
}

/** Returns the compound command that a list belongs to, or the command that has it in a substitution. */
export function commandOwning({ owner }: List): Command | undefined {
  return owner?.kind === 'substitution' ? owner.command : owner;
}

/** Returns the innermost function whose definition contains `command`. */
export function enclosingFunction(command: Command): FunctionDefinition | undefined {
  const outer = enclosingCommand(command);
  return outer === undefined || outer.kind === 'function' ? outer : enclosingFunction(outer);
}

/** Returns whether a command is at the top level of its tree, is not part of a pipe, and follows no `&&` or `||`. */
export function runsUnconditionally({ parent }: Command): boolean {
  if (parent.kind === 'function' || parent.list.parent || parent.commands.length > 1) return false;
  const before = parent.index > 0 ? parent.list.pipelines[parent.index - 1]?.operator : undefined;
  return before !== '&&' && before !== '||';
}

/** Returns the last pipeline of `list` that starts at or before `offset`. */
export function pipelineAt(list: List, offset: number): Pipeline | undefined {
  return list.pipelines[lastStarted(list.pipelines, offset)];
}

/** Returns whether `list`, or a list that contains it, has this role. */
export function isWithin(list: List | undefined, role: List['role']): boolean {
  for (let each = list; each; each = each.parent) if (each.role === role) return true;
  return false;
}

/** Returns whether any command in `list` passes `test`. It looks at every depth, but not in substitutions. */
export function someCommand(list: List, test: (command: Command) => boolean): boolean {
  const visit = (command: Command): boolean => {
    if (command.kind === 'function') return visit(command.body);
    return test(command) || (command.kind !== 'call' && command.lists.some((inner) => someCommand(inner, test)));
  };
  return list.pipelines.some(({ commands }) => commands.some(visit));
}

/** Returns the end of a pipeline, including a `;` or `&` after it. */
export function terminatedEnd({ end, operator, operatorAt }: Pipeline): number {
  return operator === ';' || operator === '&' ? operatorAt + 1 : end;
}

/** Returns the last definition of a function in a tree. */
export function functionNamed(tree: Tree, name: string): FunctionDefinition | undefined {
  return tree.functionsByName.get(name);
}
