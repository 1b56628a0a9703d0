/** The variables that a command names, and the words that can be expanded again with no effect. */
import { parseInvocation } from '../../analysis/commands/invocation.js';
import { infoOf } from '../../analysis/status/calls.js';
import { type Parameter, parameterOf } from '../../syntax/parameters.js';
import { parseHeredocParts } from '../../syntax/parse.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Command, Compound, Part, Pipeline, Redirect, Tree, Word } from '../../syntax/tree.js';
import { type Node, walk } from '../../syntax/walk.js';

/** Matches variables whose value depends on when or where they are read. */
const VOLATILE =
  /^(?:_|0|S?RANDOM|SECONDS|LINENO|EPOCH\w+|BASHPID|BASH_(?!REMATCH|VERS)\w+|FUNCNAME|HISTCMD|PIPESTATUS)$/;
/** Matches an assignment in arithmetic, which the syntax tree keeps as text. */
const ASSIGNS = /(?<![=!<>])=(?!=)|[<>]{2}=|\+\+|--/;
const NAME = /^[A-Za-z_]\w*$/;
const PLAIN_SUBSCRIPT = /^(?:\d+|[@*])$/;
/** The operators that assign, exit, or evaluate code: a substring's bounds are arithmetic, and `@P` runs commands. */
const HAVE_EFFECTS: readonly Parameter['operator'][] = ['=', ':=', '?', ':?', ':', '@'];

/**
 * Returns the simple commands of a pipeline and of its one-pipeline substitutions. All start with the same
 * variables.
 */
export function callsIn({ commands }: Pipeline, calls: Call[] = []): Call[] {
  for (const command of commands) {
    if (command.kind === 'call') calls.push(command);
    for (const { parts } of wordsOf(command)) if (parts.length > 0) addCalls(parts, calls);
  }
  return calls;
}

function addCalls(parts: readonly Part[], calls: Call[]): void {
  for (const part of parts) {
    if ('parts' in part) addCalls(part.parts, calls);
    else if (part.kind === 'substitution' && part.list.pipelines.length === 1)
      for (const only of part.list.pipelines) callsIn(only, calls);
  }
}

function wordsOf(command: Command): readonly Word[] {
  if (command.kind === 'call')
    return command.assignments.length > 0 ? command.assignments.concat(command.words) : command.words;
  return command.kind === '[[' || command.kind === '((' ? command.words : [];
}

/** Returns the variables that a pipeline reads and does not change first. `@` also stands for `$*`. */
export function variablesOf({ text }: Tree, pipeline: Pipeline): string[] {
  if (pipeline.commands.every(isPlainCall)) return [];
  const found = new Names(text);
  for (const command of new Set([...pipeline.commands, ...callsIn(pipeline)])) found.addCommand(command);
  return found.settled();
}

/** Returns whether a command has only plain words and no redirection. Most do, and they name no variable. */
function isPlainCall(command: Command): boolean {
  return (
    command.kind === 'call' &&
    command.redirects.length === 0 &&
    wordsOf(command).every(({ parts }) => parts.length === 0)
  );
}

/** Returns whether a node contains a part of one of these kinds. The lines of here-docs do not count. */
export function hasPart(node: Node, kinds: readonly Part['kind'][]): boolean {
  let found = false;
  walk(node, { part: ({ kind }) => (found ||= kinds.includes(kind)) });
  return found;
}

export function isPositional(name: string): boolean {
  return /^[\d@*]/.test(name);
}

/** Returns the name in a word that is only `$name` or `${name}`, with or without double quotes. It may be `@` or `?`. */
export function soleVariableOf(text: string, word: Word): string | undefined {
  const [outer] = word.parts;
  const quotes = outer?.kind === 'double' ? 1 : 0;
  const part = outer?.kind === 'double' ? outer.parts[0] : outer;
  const isWhole = part?.start === word.start + quotes && part.end === word.end - quotes;
  const parameter = isWhole ? parameterOf(text, part) : undefined;
  if (!parameter || parameter.prefix || parameter.subscript || parameter.operand) return undefined;
  return isShown(parameter) && parameter.name !== '*' && parameter.name !== '#' ? parameter.name : undefined;
}

export function variablesOfTargets({ text }: Tree, redirects: readonly Redirect[]): string[] {
  const found = new Names(text);
  found.addTargets(redirects.filter(({ heredoc }) => !heredoc));
  return found.settled();
}

export function assignedBy(text: string, assignment: Word): string {
  return /^\w*/.exec(textOf(text, assignment))?.[0] ?? '';
}

/** Returns the variables that identify an iteration of a loop. */
export function loopVariables(tree: Tree, { kind, words, lists }: Compound): string[] {
  const { text } = tree;
  if (kind === 'for') {
    const head = words[0] ? textOf(text, words[0]) : '';
    return (NAME.test(head) ? [head] : (/^\(\(\s*(\w+)\s*=/.exec(head)?.slice(1) ?? [])).filter(isSteady);
  }
  if (kind !== 'while' && kind !== 'until') return [];
  return (lists[0]?.pipelines ?? []).flatMap((pipeline) => {
    const [command] = pipeline.commands;
    if (command.kind !== 'call' || !isRead(text, command))
      return variablesOf(tree, pipeline).filter((name) => name !== '?' && name !== '@');
    const names = parseInvocation(text, command.words).operands.map((word) => textOf(text, word));
    return names.filter((name) => NAME.test(name) && isSteady(name));
  });
}

function isRead(text: string, call: Call): boolean {
  const { defaultInput, changes } = infoOf(text, call);
  return defaultInput === 'stdin' && changes?.includes('variables') === true;
}

/** Returns whether a probe can record a parameter's value. */
function isShown({ name, prefix }: Parameter): boolean {
  return prefix !== '!' && !['', '$', '!', '-'].includes(name) && isSteady(name);
}

function isSteady(name: string): boolean {
  return !VOLATILE.test(name);
}

class Names {
  private readonly changed = new Set<string>();
  private readonly named = new Set<string>();

  constructor(private readonly text: string) {}

  settled(): string[] {
    return [...this.named].filter((name) => !this.changed.has(name));
  }

  addCommand(command: Command): void {
    if (command.kind === 'function') return;
    for (const { parts } of wordsOf(command)) if (parts.length > 0) this.add(parts);
    this.addTargets(command.redirects);
    if (command.kind !== 'call') return;
    for (const word of command.assignments.slice(0, -1)) this.changed.add(assignedBy(this.text, word));
    if (infoOf(this.text, command).changes?.includes('parameters')) this.changed.add('@');
  }

  addTargets(redirects: readonly Redirect[]): void {
    for (const { target, heredoc } of redirects) {
      if (!heredoc) this.add(target.parts);
      else if (!heredoc.quoted) this.add(parseHeredocParts(this.text, heredoc.content));
    }
  }

  private add(parts: readonly Part[]): void {
    for (const part of parts) {
      if (part.kind === 'substitution') this.changed.add('?');
      else if (part.kind === 'parameter') this.addParameter(parameterOf(this.text, part));
      else if (part.kind === 'arithmetic' && !hasPart(part, ['substitution']))
        this.addArithmetic(textOf(this.text, part));
      if ('parts' in part) this.add(part.parts);
    }
  }

  private addParameter(parameter: Parameter | undefined): void {
    if (!parameter || !isShown(parameter)) return;
    const { name, operator } = parameter;
    const subscript = parameter.subscript && textOf(this.text, parameter.subscript);
    if (operator === '=' || operator === ':=') this.changed.add(name);
    if (subscript === undefined) this.named.add(name === '*' ? '@' : name);
    else if (PLAIN_SUBSCRIPT.test(subscript)) this.named.add(`${name}[${subscript.replace('@', '*')}]`);
  }

  private addArithmetic(written: string): void {
    const into = ASSIGNS.test(written) ? this.changed : this.named;
    for (const name of written.match(/(?<![\w$#{])[A-Za-z_]\w*(?![\w[(])/g) ?? []) if (isSteady(name)) into.add(name);
  }
}

/** Returns whether a word fits on one line and can be expanded again with the same result and no side effect. */
export function isRepeatable(text: string, word: Word): boolean {
  return word.parts.length === 0 || (!textOf(text, word).includes('\n') && arePlain(text, word.parts));
}

function arePlain(text: string, parts: readonly Part[]): boolean {
  return parts.every((part) => {
    if (part.kind === 'double') return arePlain(text, part.parts);
    if (part.kind === 'parameter') return isPlainParameter(text, parameterOf(text, part)) && arePlain(text, part.parts);
    return part.kind === 'single' || part.kind === 'ansi' || part.kind === 'escape';
  });
}

function isPlainParameter(text: string, parameter: Parameter | undefined): boolean {
  if (!parameter || !isShown(parameter)) return false;
  const { name, subscript, operator, operand } = parameter;
  const isUnknownOperator = operator === '' && operand !== undefined;
  if (name === '?' || isUnknownOperator || HAVE_EFFECTS.includes(operator)) return false;
  return !subscript || PLAIN_SUBSCRIPT.test(textOf(text, subscript));
}
