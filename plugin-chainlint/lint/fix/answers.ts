/** Commands that may fail when all is well, since their status is an answer. */
import { findFunction, type Scope } from '../../script/scope.js';
import { holderOf, isCallOf, lastChain } from '../../analysis/status/chains.js';
import { mayFail, PREDICATES } from '../../analysis/status/fallible.js';
import { collect } from '../../analysis/status/lost-status.js';
import { isPolling } from '../../analysis/status/polling.js';
import { functionNamed, lastCommand, nameOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, FunctionDefinition, List, Pipeline, Substitution, Tree } from '../../syntax/tree.js';

/** How many calls of functions are followed. */
const MAX_CALLS = 4;
const GREP = /^[efz]?grep$/;
const PROBES = ['type', 'which', 'hash'];
export const ARITHMETIC_ASSIGNMENT = /\+\+|--|(?:^|[^=!<>]|<<|>>)=(?!=)/;

/** The function that a command calls, if it is in sight. */
export function calledFunction(
  tree: Tree,
  command: Command,
  scope: Scope,
): { tree: Tree; definition: FunctionDefinition } | undefined {
  const name = nameOf(tree.text, command);
  const own = functionNamed(tree, name);
  return own ? { tree, definition: own } : findFunction(scope, name);
}

/** A call's words from the program's name on, without what only passes them on. */
export function programOf(text: string, command: Command): string[] {
  const words = command.kind === 'call' ? command.words.map((word) => textOf(text, word)) : [];
  const passesOn = (word: string, index: number): boolean =>
    /^(?:env|builtin|test_env|\w+=.*)$/s.test(word) || (word === 'command' && !/^-[vV]$/.test(words[index + 1] ?? ''));
  const [name = '', ...args] = words.slice(
    Math.max(
      0,
      words.findIndex((word, index) => !passesOn(word, index)),
    ),
  );
  return [name.replace(/^\\|^\/.*\//, ''), ...args];
}

/** A command whose errors are thrown away is expected to fail at times. */
export function isHushed(text: string, command: Command): boolean {
  if (command.kind === 'function' || command.redirects.length === 0) return false;
  const redirects = command.redirects.map((each) => textOf(text, each)).join(' ');
  return /(?:2|&)>>?\s*\/dev\/null|2>&-|>\s*\/dev\/null 2>&1/.test(redirects);
}

/** Whether a pipeline only asks something, so that it may be the condition of what follows. */
export function isQuestion(text: string, pipeline: Pipeline): boolean {
  const command = lastCommand(pipeline);
  if (pipeline.negated || command.kind === '[[' || command.kind === '((' || isHushed(text, command)) return true;
  const [name = '', ...args] = programOf(text, command);
  return (
    [...PREDICATES, ...PROBES, 'command', 'cmp', 'diff', 'test_bool_env'].includes(name) ||
    GREP.test(name) ||
    /^(?:is|has|have|can|needs|supports)_/.test(name) ||
    (name === 'kill' && args[0] === '-0') ||
    (name === 'git' && /\b(?:diff|rev-parse|show-ref)\b.* (?:--quiet|--verify|-q)\b/.test(args.join(' ')))
  );
}

/** Whether a chain ends in `condition && action`, laid out as one statement. */
export function isIfThen(text: string, chain: readonly Pipeline[]): boolean {
  let first = chain.length - 1;
  while (chain[first - 1]?.operator === '&&' && continues(text, chain[first - 1], chain[first])) first--;
  const [condition, ...rest] = chain.slice(first);
  const [before, last] = chain.slice(-2);
  if (!condition || !before || !last || rest.length === 0) return false;
  if (onlyAssigns(last) && !onlyAssigns(before) && !isCallOf(text, before, ['cd', 'mkdir', 'shift', 'local']))
    return true;
  const acts = (each: Pipeline): boolean => !isQuestion(text, each) && !/^test_/.test(nameOf(text, each.commands[0]));
  return isQuestion(text, condition) && rest.some(acts);
}

/** `name=value`, with no command in the value. */
export function onlyAssigns({ commands: [command, piped] }: Pipeline): boolean {
  return (
    !piped &&
    command.kind === 'call' &&
    command.words.length === 0 &&
    command.redirects.length === 0 &&
    !keptSubstitution(command)
  );
}

/** Whether `next` starts on the line where `pipeline` ends, or is indented further. */
export function continues(text: string, pipeline: Pipeline | undefined, next: Pipeline | undefined): boolean {
  if (!pipeline || !next) return false;
  if (!/(?<!\\)\n/.test(text.slice(pipeline.end, next.start))) return true;
  const indentOf = ({ start }: Pipeline): number | undefined => {
    let from = start;
    while (text[from - 1] === ' ' || text[from - 1] === '\t') from--;
    return text[from - 1] === '\n' ? text.slice(from, start).replaceAll('\t', '        ').length : undefined;
  };
  return (indentOf(next) ?? 0) > (indentOf(pipeline) ?? Infinity);
}

/** The substitution whose status a call has, as one that only assigns has that of its last. */
export function keptSubstitution({ words, assignments }: Call): Substitution | undefined {
  const found: Substitution[] = [];
  if (words.length === 0) for (const { parts } of assignments) collect(parts, found);
  return found.at(-1);
}

function writesToFile(text: string, command: Command): boolean {
  return (
    command.kind !== 'function' &&
    command.redirects.some((each) => /^[1&]?>(?!&|\s*\/dev\/null)/.test(textOf(text, each)))
  );
}

/** Whether what a list prints goes into a file or a substitution, by way of any command round it. */
export function isCaptured(text: string, list: List): boolean {
  if (list.role === 'substitution') return true;
  const holder = holderOf(list);
  return holder !== undefined && (writesToFile(text, holder.command) || isCaptured(text, holder.list));
}

interface Search {
  readonly scope: Scope;
  calls: number;
}

/** Whether a chain's status may be other than 0 in a test that is right. `captured` says that its output is kept. */
export function mayRightlyFail(tree: Tree, chain: readonly Pipeline[], scope: Scope, captured = false): boolean {
  return chainAnswers(tree, chain, captured, { scope, calls: 0 });
}

function chainAnswers(tree: Tree, chain: readonly Pipeline[], captured: boolean, search: Search): boolean {
  const last = chain.at(-1);
  if (!last || last.operator === '&') return false;
  if (isIfThen(tree.text, chain)) return true;
  // `$(a && echo yes)` gives its answer as text.
  if (captured && chain.length === 2 && chain[0]?.operator === '&&' && /^echo \w+$/.test(textOf(tree.text, last)))
    return true;
  return !last.negated && commandAnswers(tree, lastCommand(last), captured, search);
}

function commandAnswers(tree: Tree, command: Command, outer: boolean, search: Search): boolean {
  const { text } = tree;
  if (command.kind === 'function') return false;
  if (command.kind === '((') return ARITHMETIC_ASSIGNMENT.test(textOf(text, command));
  if (isHushed(text, command) && !/^test_(?:must|might|expect)_/.test(nameOf(text, command))) return true;
  const captured = outer || writesToFile(text, command);
  const listAnswers = (list: List): boolean =>
    chainAnswers(tree, lastChain(list), captured, search) ||
    (command.kind !== 'for' && isPolling(text, list) && mayFail(tree, lastChain(list), search.scope));
  if (command.kind !== 'call') return command.lists.some((list) => list.role !== 'condition' && listAnswers(list));
  const kept = keptSubstitution(command);
  if (kept) return chainAnswers(tree, lastChain(kept.list), true, search);
  const found = calledFunction(tree, command, search.scope);
  if (!found) return programAnswers(text, command, captured);
  // The libraries' helpers are assertions.
  if (nameOf(text, command).startsWith('test_') || ++search.calls > MAX_CALLS) return false;
  return commandAnswers(found.tree, found.definition.body, captured, search);
}

function programAnswers(text: string, call: Call, captured: boolean): boolean {
  const [name = '', ...args] = programOf(text, call);
  const hasOption = (pattern: RegExp): boolean => args.some((arg) => pattern.test(arg));
  // It fails at the end of its input, and only a here-doc is sure to end in a newline.
  if (name === 'read')
    return hasOption(/^-\w*[dnNt]/) || !call.redirects.some(({ operator }) => textOf(text, operator).startsWith('<<'));
  if (name === 'let' || name === 'getopts' || name === 'timeout') return true;
  if (name === 'expr') return captured || hasOption(/^["'\\]?[-+*/%]["']?$/);
  if (name === 'wait') return args.length > 0 && /\bkill\b/.test(text);
  if (!captured) return false;
  if (GREP.test(name) || (name === 'git' && args[0] === 'grep')) return true;
  return [...PROBES, 'command', 'diff', 'cmp', 'pgrep'].includes(name) || hasOption(/^--(?:no-index|exit-code)$/);
}
