/**
 * Has each call add itself to the route, by an assignment that lasts as long as the call:
 *
 *     ROUTE=${ROUTE-}.7 helper ARGUMENT
 *
 * That changes no status and no line, and works in a pipeline and in a substitution.
 */
import type { Routing } from '../../../runner/language/interception.js';
import { decodeWord } from '../../script/decode.js';
import { HOLE, placeBefore } from '../../script/decoded.js';
import { collect } from '../../analysis/status/lost-status.js';
import { parseWithinLimits, Rewriter } from '../rewriter.js';
import { parseHeredocParts } from '../../syntax/parse.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Span, Substitution, Tree, Word } from '../../syntax/tree.js';

export interface Site {
  /** In the text that was parsed. */
  readonly offset: number;
  /** The function that it stands in. */
  readonly helper: string | undefined;
  /** Its first word, with a HOLE for each expansion. */
  readonly callee: string;
  /** Whether one of its words names a program under test. */
  readonly namesProgram: boolean;
}

/** Some would take an assignment for good, or be parsed otherwise after one. Only the last two start a program. */
const BUILT_IN = new Set(
  `: [ alias break cd continue declare echo exit export false getopts let local popd printf pushd read readonly return
  set shift test trap true typeset ulimit umask unalias unset wait time coproc`.split(/\s+/),
);
/** harness/audit/detour.sh knows the same two sets. */
const RUNS_COMMAND = /(?:^|\/)(?:env|xargs|exec|command|nice|nohup|setsid|stdbuf|timeout|find)$/;
const INTERPRETER = /(?:^|\/)(?:(?:[bd]a|[kz])?sh|python[\d.]*|perl|ruby|node)$/;
const TAKES_CODE = ['eval', 'test_when_finished'];
const SOURCES = ['.', 'source'];
/** A subshell would lose what these expansions do. */
const ASSIGNS = /\$\(\(|\$\{\w+:?=/;

interface Context {
  readonly text: string;
  readonly helper: string | undefined;
  /** For code inside a word: from an offset in it to one in the whole text. */
  readonly outer?: (offset: number) => number;
}

export interface Manner extends Routing {
  /** Registers a site. Without it there are only detours. */
  readonly number?: (site: Site) => number;
  /** Whether the text was built at run time, and so may hold a variable's value in place of its name. */
  readonly built?: boolean;
}

/** The text of `span` with a route. */
export function withRoute({ text }: Tree, root: List | Command, span: Span, manner: Manner): string {
  const { variable, programs, detour, reroute, number, built } = manner;
  const hasVariable = programs.some((program) => program.startsWith('$'));
  const rewriter = new Rewriter(text, span);
  const insert = (at: number, addition: string): void => rewriter.insert(at, addition);

  function visitList({ pipelines }: List, context: Context): void {
    for (const { commands, operator } of pipelines)
      for (const command of commands) visitCommand(command, context, operator === '&');
  }

  function visitCommand(command: Command, context: Context, isJob: boolean): void {
    if (command.kind === 'function')
      return visitCommand(command.body, { ...context, helper: textOf(context.text, command.name) }, false);
    if (command.kind === 'call') visitCall(command, context, isJob);
    else for (const list of command.lists) visitList(list, context);
    const found: Substitution[] = [];
    for (const { parts } of [...(command.kind === 'call' ? command.assignments : []), ...command.words])
      collect(parts, found);
    for (const { target, heredoc } of command.redirects) {
      if (!heredoc) collect(target.parts, found);
      else if (!heredoc.quoted) collect(parseHeredocParts(context.text, heredoc.content), found);
    }
    for (const { list } of found) visitList(list, context);
  }

  function visitCall(call: Call, context: Context, isJob: boolean): void {
    const { start, words } = call;
    const { helper, outer } = context;
    const [first, second] = words;
    if (!first) return;
    const callee = decodeWord(context.text, first).text;
    if (BUILT_IN.has(callee) || (callee === 'exec' && !second)) return;
    const place = outer ?? ((offset: number): number => offset);
    const named = words.map((word) => isProgram(text.slice(place(word.start), place(word.end)), programs));
    // What is filled in there may be an assignment, a keyword or nothing at all.
    if (outer && textOf(context.text, first).includes(HOLE) && !named[0]) return;
    const id = number?.({ offset: place(start), helper, callee, namesProgram: named.includes(true) });
    const before = helper === undefined && !outer ? '' : `\${${variable}-}`;
    if (id !== undefined) insert(place(start), `${variable}=${before}.${id} `);
    const mayBeValue = hasVariable && !callee.includes(HOLE) && (built || callee.includes('/'));
    if (needsDetour(context.text, call, callee, named.with(0, named[0] || mayBeValue), isJob))
      insert(place(first.start), `${isJob ? detour.job : detour.plain} `);
    if (!outer && second && TAKES_CODE.includes(callee)) visitCode(call, second, context, callee === 'eval');
  }

  function visitCode({ words, redirects }: Call, word: Word, context: Context, isEval: boolean): void {
    const code = decodeWord(context.text, word);
    const { end } = words.at(-1) ?? word;
    const isBuilt = words.length > 2 || code.text.includes(HOLE);
    const canWrap = !ASSIGNS.test(context.text.slice(word.start, end)) && redirects.every((each) => each.start >= end);
    if (isEval && isBuilt && canWrap) insert(word.start, `"$(${reroute} `);
    const inner = parseWithinLimits(code.text);
    if (inner?.errors.length === 0)
      visitList(inner.root, { ...context, text: code.text, outer: (offset) => placeBefore(code, offset).offset });
    if (isEval && isBuilt && canWrap) insert(end, ')"');
  }

  const context = { text, helper: undefined };
  if ('pipelines' in root) visitList(root, context);
  else visitCommand(root, context, false);
  return rewriter.result();
}

/** `named` says of each word whether it may name a program under test. */
function needsDetour(text: string, { assignments }: Call, callee: string, named: boolean[], isJob: boolean): boolean {
  if (isJob) return named[0] === true && (callee.includes(HOLE) || callee.includes('/'));
  if (callee.includes(HOLE) || RUNS_COMMAND.test(callee)) return true;
  if (INTERPRETER.test(callee)) return named.includes(true) || assignments.length === 0;
  if (!named[0] || TAKES_CODE.includes(callee) || SOURCES.includes(callee)) return false;
  // A name is found in PATH, unless the test changes that. And not every shell exports what is assigned for a function.
  return callee.includes('/') || assignments.every((word) => textOf(text, word).startsWith('PATH='));
}

function isProgram(word: string, programs: readonly string[]): boolean {
  const name = word.replace(/["'{}\\]/g, '');
  return programs.some((program) => name === program || name.endsWith(`/${program}`));
}
