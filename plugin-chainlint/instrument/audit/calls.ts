/**
 * Instruments the calls in shell code. Each call adds its number to the call path, with an assignment that lasts only
 * as long as the call:
 *
 *     CALL_PATH=${CALL_PATH-}.7 helper ARGUMENT
 *
 * That changes no status and no line number, and works in a pipeline and in a substitution. A call that may run a
 * program without looking it up in `PATH` also gets the harness's intercepting function before it.
 */
import type { ByteString } from '../../../runner/text/bytes.js';
import type { InterceptionOptions } from '../../../runner/language/interception.js';
import { commandInfo, programName } from '../../analysis/commands/table.js';
import { decodeWord } from '../../script/decode.js';
import { HOLE, offsetBefore } from '../../script/decoded.js';
import { valueOf } from '../../script/words.js';
import { parseHeredocParts, parseWithinLimits } from '../../syntax/parse.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Span, Tree, Word } from '../../syntax/tree.js';
import { type Node, walk } from '../../syntax/walk.js';
import type { CallSite } from '../call-sites.js';
import { Rewriter } from '../rewriter.js';

export interface AuditedCall extends Omit<CallSite, 'code'> {
  /** The call's first word, with a `HOLE` for each expansion. */
  readonly callee: string;
  /** Whether one of the call's words names a program under test. */
  readonly namesProgram: boolean;
}

export interface CallOptions extends InterceptionOptions {
  /** Returns the number for a call. If absent, calls are intercepted but the call path is not extended. */
  readonly register?: (site: AuditedCall) => number;
  /** Whether the text was built at run time, so that it may contain a variable's value instead of its name. */
  readonly built?: boolean;
  isFunction(name: string): boolean;
}

/** These are keywords in some shells, and only as the first word of a command. */
const KEYWORDS = ['time', 'coproc'];
/** Arithmetic and `${name:=value}` may assign a variable, which would be lost in a command substitution. */
const ASSIGNS = /\$\(\(|\$\{\w+:?=/;

interface Context {
  readonly text: ByteString;
  /** The function that contains the code. */
  readonly helper: string | undefined;
  /** For code inside a word, as that of `eval`: maps an offset in it to one in the whole text. */
  readonly outer?: (offset: number) => number;
}

/** Returns the text of `span`, with the calls in `root` instrumented. */
export function instrumentCalls({ text }: Tree, root: List | Command, span: Span, options: CallOptions): string {
  const { variable, programs, commands, register } = options;
  const rewriter = new Rewriter(text, span);

  function visit(node: Node, context: Context): void {
    walk(node, {
      command(command) {
        if (command.kind === 'call') visitCall(command, context);
        if (command.kind !== 'function') return undefined;
        visit(command.body, { ...context, helper: textOf(context.text, command.name) });
        return 'skip';
      },
      redirect({ heredoc }) {
        if (heredoc && !heredoc.quoted)
          for (const part of parseHeredocParts(context.text, heredoc.content)) visit(part, context);
        return heredoc && 'skip';
      },
    });
  }

  function visitCall(call: Call, context: Context): void {
    const { start, words } = call;
    const { helper, outer } = context;
    const [first, second] = words;
    if (!first) return;
    const callee = valueOf(context.text, first);
    if (startsNothing(callee, second !== undefined)) return;
    const offsetOf = outer ?? ((offset: number): number => offset);
    const written = words.map((word) => text.slice(offsetOf(word.start), offsetOf(word.end)));
    const named = written.map((word) => isProgram(word, programs));
    // An expansion that becomes part of the code may give an assignment, a keyword or nothing at all.
    if (outer && textOf(context.text, first).includes(HOLE) && !named[0]) return;

    const id = register?.({ offset: offsetOf(start), helper, callee, namesProgram: named.includes(true) });
    const before = helper === undefined && !outer ? '' : `\${${variable}-}`;
    if (id !== undefined) rewriter.insert(offsetOf(start), `${variable}=${before}.${id} `);
    const isJob = call.parent.kind === 'pipeline' && call.parent.operator === '&';
    if (needsInterception({ text: context.text, call, callee, written, isJob }, options))
      rewriter.insert(offsetOf(first.start), `${isJob ? commands.job : commands.call} `);
    const runs = commandInfo(callee)?.runs;
    if (!outer && second && runs?.kind === 'code' && callee !== 'test_atexit')
      visitCode(call, second, context, runs.when === 'now');
  }

  function visitCode({ words, redirects }: Call, word: Word, context: Context, isEval: boolean): void {
    const code = decodeWord(context.text, word);
    const { end } = words.at(-1) ?? word;
    const isBuilt = words.length > 2 || code.text.includes(HOLE);
    const canWrap = !ASSIGNS.test(context.text.slice(word.start, end)) && redirects.every((each) => each.start >= end);
    if (isEval && isBuilt && canWrap) rewriter.insert(word.start, `"$(${commands.eval} `);
    const inner = parseWithinLimits(code.text);
    if (inner?.errors.length === 0)
      visit(inner.root, { ...context, text: code.text, outer: (offset) => offsetBefore(code, offset).offset });
    if (isEval && isBuilt && canWrap) rewriter.insert(end, ')"');
  }

  visit(root, { text, helper: undefined });
  return rewriter.result();
}

/**
 * Returns whether a command is a built-in that runs no other command. An assignment before such a command might stay in
 * effect afterwards, or make the command invalid.
 */
function startsNothing(callee: string, hasArguments: boolean): boolean {
  const info = commandInfo(callee);
  if (KEYWORDS.includes(callee) || callee === 'trap' || callee === 'builtin') return true;
  return info?.origin === 'shell' && (!info.runs || !hasArguments);
}

interface WrittenCall {
  readonly text: string;
  readonly call: Call;
  readonly callee: string;
  /** The call's words as they are written. */
  readonly written: readonly string[];
  readonly isJob: boolean;
}

/** Returns whether a call may run a program under test in a way that the shim in `PATH` would miss. */
function needsInterception({ text, call, callee, written, isJob }: WrittenCall, options: CallOptions): boolean {
  const { programs, built } = options;
  const [name = '', ...args] = written;
  const { assignments } = call;
  const hasHole = callee.includes(HOLE);
  const hasVariable = programs.some((program) => program.startsWith('$'));
  const mayBeProgram = isProgram(name, programs) || (hasVariable && !hasHole && (built || callee.includes('/')));
  const info = commandInfo(programName(callee));
  if (info?.runs?.kind === 'code' || info?.runs?.kind === 'source') return false;
  const namesProgram = args.some((word) => isProgram(word, programs) || containsPath(word, programs));
  const isWrapper = info?.runs !== undefined && info.origin !== 'library';
  const isUnknown = !info && !options.isFunction(callee) && !isProgram(name, programs);

  if (isJob) return mayBeProgram ? hasHole || callee.includes('/') : (isWrapper || isUnknown) && namesProgram;
  if (hasHole || (isWrapper && info.runs.kind !== 'script')) return true;
  // Not every shell exports an assignment that comes before a function, so such a call is left alone if possible.
  const mayNameProgram = namesProgram || (assignments.length === 0 && (isWrapper || args.some(hasExpansion)));
  if ((isWrapper || isUnknown) && mayNameProgram) return true;
  if (!mayBeProgram || isWrapper) return false;
  return callee.includes('/') || assignments.every((word) => textOf(text, word).startsWith('PATH='));
}

function hasExpansion(written: string): boolean {
  return written.includes('$');
}

/** Returns whether a word, as it is written, is a program's name, path or variable. */
function isProgram(written: string, programs: readonly string[]): boolean {
  const name = written.replace(/["'{}\\]/g, '');
  return programs.some((program) => name === program || name.endsWith(`/${program}`));
}

/** Returns whether a text contains a path that ends in the name of a program. */
export function containsPath(text: string, programs: readonly string[]): boolean {
  return [...text.matchAll(/\/([\w.+-]+)(?![\w.+/-])/g)].some(([, name = '']) => programs.includes(name));
}
