/** Finds code that prints the shell's own state: its variables, its functions or a trace. No probe can be hidden from that. */
import { ANY_WRAPPER, innerInvocation, type Invocation } from '../../analysis/commands/invocation.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { enabledBy, includesOption, optionsOfInterpreter } from '../../analysis/shell-options.js';
import { infoOf, onlyPrints } from '../../analysis/status/calls.js';
import { destinationsOf } from '../../analysis/status/streams.js';
import { type Quotation, searchCode } from '../../script/code-search.js';
import { HOLE } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import { isInCode } from '../../script/mentions.js';
import { valueOf } from '../../script/words.js';
import type { Call, Tree } from '../../syntax/tree.js';
import { QUICK_COMMANDS } from './quick.js';

const COMMAND_NAMES = commandsWhere(
  ({ describes, changes, origin, runs }) =>
    describes !== undefined ||
    (origin === 'shell' && runs?.kind !== 'source' && changes?.some((each) => each === 'settings' || each === 'traps')),
).concat('command');
const COMMANDS = new RegExp(String.raw`(?<![\w$./-])(?:${COMMAND_NAMES.join('|')})(?![\w=-])`, 'g');

const REPLACED = [...QUICK_COMMANDS.filter((name) => /^\w+$/.test(name)), 'test_eval_', 'test_run_'].join('|');
/**
 * Matches code after which a quick command may block or end unreported: any name that suggests a FIFO, and a function
 * that replaces a quick command or evaluates bodies.
 */
const SLOWS_QUICK_COMMANDS = new RegExp(
  String.raw`fifo|FIFO|mknod|coproc|\(\)(?<=\b(?:${REPLACED}) ?\(\))|function +(?:${REPLACED})(?![\w-])`,
  'g',
);

export class Introspection {
  /** The script lists its variables, so no probe may set one. */
  listVariables = false;
  /** The script uses `set -x`. */
  trace = false;
  /** The script may print any function, so none may have probes. */
  seeAllFunctions = false;
  /** The script uses `set -a`, which would export any variable or function that a mark or a probe defines. */
  exportsAll = false;
  /** Whether a command that is normally quick may block, or may end the shell before its position is reported. */
  slow = false;
  /**
   * The names of the functions whose code the script prints, and of its aliases, which may expand to several commands.
   */
  readonly names = new Set<string>();

  add(file: ParsedFile): void {
    const isCode = (offset: number): boolean => isInCode(file, offset);
    this.addOptions(optionsOfInterpreter(file.tree.text));
    this.slow ||= searchCode(file.tree, SLOWS_QUICK_COMMANDS, isCode).length > 0;
    for (const { tree, command, word, within } of searchCode(file.tree, COMMANDS, isCode)) {
      if (within.some(isPrinted)) continue;
      // A quoted name that was not parsed as code is only data, unless it is a command's name.
      if (command?.kind === 'call' && (word === command.words[0] || word?.parts.length === 0))
        this.addCall(tree, command);
    }
  }

  private addCall({ text }: Tree, call: Call): void {
    const invocation = innerInvocation(text, call, ANY_WRAPPER);
    const { name, info, values } = invocation;
    this.addOptions(enabledBy(invocation));
    this.listVariables ||= listsVariables(invocation);
    if (name === 'trap') this.slow ||= values.slice(2).some((signal) => signal === 'EXIT' || signal === '0');
    if (name === 'alias') for (const value of values.slice(1)) this.names.add(value.split('=', 1)[0] ?? '');
    if (!printsFunctions(invocation) || destinationsOf(text, call).stdout === '-') return;
    const printed = invocation.operands.map((word) => valueOf(text, word));
    const listsAll = printed.length === 0 && (info.describes === 'variables' || name === 'functions');
    this.seeAllFunctions ||= listsAll || printed.some((each) => each.includes(HOLE));
    for (const each of printed) this.names.add(each);
  }

  private addOptions(enabled: readonly string[]): void {
    this.trace ||= includesOption(enabled, 'xtrace');
    this.exportsAll ||= includesOption(enabled, 'allexport');
    // These options print code as it is read, or run a trap for each command of a function.
    this.seeAllFunctions ||= (['verbose', 'extdebug', 'functrace'] as const).some((each) =>
      includesOption(enabled, each),
    );
  }
}

function isPrinted({ tree, command, heredoc }: Quotation): boolean {
  return !heredoc && command !== undefined && onlyPrints(infoOf(tree.text, command));
}

function listsVariables({ name, info, values }: Invocation): boolean {
  if (name === 'compgen') return values.includes('-v') || values.includes('variable');
  return info.describes === 'variables' && values.slice(1).every((value) => value === '-p');
}

function printsFunctions({ name, info, options }: Invocation): boolean {
  const has = (option: string): boolean => options.some((each) => each.name === option);
  if (name === 'command') return has('-V');
  // With these options, `type` prints only a word or a path.
  if (info.describes === 'commands') return !has('-t') && !has('-p') && !has('-P');
  return info.declares === true && has('-f');
}
