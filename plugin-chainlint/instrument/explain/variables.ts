/** The variables that a command names, and the words that can be expanded again with no effect. */
import { parseHeredocParts } from '../../syntax/parse.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, Compound, Part, Pipeline, Redirect, Tree, Word } from '../../syntax/tree.js';

const PARAMETER = /^\$\{?#?([A-Za-z_]\w*|\d+|[@*?#])(\[[^\]]*\]?)?(:?[=?])?/;
/** Matches variables whose value depends on when or where they are read. */
const VOLATILE =
  /^(?:_|0|S?RANDOM|SECONDS|LINENO|EPOCH\w+|BASHPID|BASH_(?!REMATCH|VERS)\w+|FUNCNAME|HISTCMD|PIPESTATUS)$/;
const ASSIGNS = /(?<![=!<>])=(?!=)|[<>]{2}=|\+\+|--/;
const NAME = /^[A-Za-z_]\w*$/;
const PLAIN_SUBSCRIPT = /^\[(?:\d+|[@*])\]$/;
/** The bounds of a substring are arithmetic, and a prompt may hold commands. */
const EVALUATES = /^\$\{[^:]*:[^-+]|@P\}$/;
const SET_PARAMETERS = ['eval', 'set', 'shift', '.', 'source'];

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
  // Most name none.
  if (!/\$|<<|\(\(/.test(textOf(text, pipeline))) return [];
  const found = new Names(text);
  for (const command of new Set([...pipeline.commands, ...callsIn(pipeline)])) found.addCommand(command);
  return found.settled();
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
    if (command.kind !== 'call' || nameOf(text, command) !== 'read')
      return variablesOf(tree, pipeline).filter((name) => name !== '?' && name !== '@');
    const given = command.words.map((word) => textOf(text, word));
    return given.filter(
      (word, index) =>
        index > 0 && NAME.test(word) && isSteady(word) && !/^-\w*[adinNptu]$/.test(given[index - 1] ?? ''),
    );
  });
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
    if (SET_PARAMETERS.includes(nameOf(this.text, command))) this.changed.add('@');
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
      else if (part.kind === 'parameter') this.addParameter(textOf(this.text, part));
      else if (part.kind === 'arithmetic') this.addArithmetic(textOf(this.text, part));
      if ('parts' in part) this.add(part.parts);
    }
  }

  private addParameter(written: string): void {
    const { 1: name, 2: subscript = '', 3: operator } = PARAMETER.exec(written) ?? [];
    if (name === undefined || !isSteady(name)) return;
    if (operator?.endsWith('=')) this.changed.add(name);
    if (subscript === '') this.named.add(name === '*' ? '@' : name);
    else if (PLAIN_SUBSCRIPT.test(subscript)) this.named.add(name.replace('*', '@') + subscript.replace('@', '*'));
  }

  private addArithmetic(written: string): void {
    if (/\$\(|`/.test(written.slice(1))) return;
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
    if (part.kind === 'parameter') return isPlainParameter(textOf(text, part)) && arePlain(text, part.parts);
    return part.kind === 'single' || part.kind === 'ansi' || part.kind === 'escape';
  });
}

function isPlainParameter(written: string): boolean {
  const { 1: name = '?', 2: subscript, 3: operator } = PARAMETER.exec(written) ?? [];
  if (name === '?' || operator !== undefined || !isSteady(name)) return false;
  return (
    written[1] !== '{' || ((subscript === undefined || PLAIN_SUBSCRIPT.test(subscript)) && !EVALUATES.test(written))
  );
}
