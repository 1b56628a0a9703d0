/** Rewrites that give a program a link of its own, so that its exit status counts. */
import type { ParsedFile } from '../../script/file.js';
import { hasHelper } from '../../script/library.js';
import { fateOf, holderOf, indexIn, lastChain } from '../../analysis/status/chains.js';
import { substitutes } from '../../analysis/status/fallible.js';
import { collect, type Drop } from '../../analysis/status/lost-status.js';
import { readsPreviousStatus } from '../../analysis/status/status.js';
import type { Code, Fix } from '../rules/rule.js';
import { nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Pipeline, Substitution } from '../../syntax/tree.js';
import { calledFunction, isHushed, mayRightlyFail } from './answers.js';
import { append, type Change, fixOf, gapBefore, prepend, replace } from './edits.js';
import { failsTest } from './flow.js';
import { freeName } from './names.js';
import { assigns, changesShell, readsToTheEnd } from './pipes.js';
import { hasRoomForFile } from './room.js';

/** `losing` holds every substitution of the body that loses a program's status. */
export function exitStatusFix(code: Code, drop: Drop, losing: ReadonlySet<Substitution | undefined>): Fix {
  const command = drop.pipeline.commands[drop.stage];
  if (!command || isHushed(code.tree.text, command)) return undefined;
  if (!drop.substitution) {
    const changes = answersByStatus(code, drop, command) ? undefined : unpipe(code, drop, command);
    if (!changes || !canSplit(code, drop)) return undefined;
    return failsTest(code, drop.list, drop.pipeline) ? fixOf(code, changes) : hoistHolder(code, drop.list, losing);
  }
  if (!canSplit(code, drop) || !failsTest(code, drop.list, drop.pipeline) || dropsAnswer(code, drop.substitution))
    return undefined;
  return fixOf(
    code,
    checkEmpty(code, drop, command, drop.substitution) ??
      assignFirst(code, drop, command, drop.substitution) ??
      hoist(code, drop, command, losing),
  );
}

/** For a pipe in an argument's `$( )`: gives that a link of its own, after which the pipe's status can count. */
function hoistHolder(code: Code, list: List, losing: ReadonlySet<Substitution | undefined>): Fix {
  const holder = list.role === 'substitution' && list.pipelines.length === 1 ? holderOf(list) : undefined;
  if (!holder || holder.command.kind === 'function') return undefined;
  const found: Substitution[] = [];
  for (const { parts } of holder.command.words) collect(parts, found);
  const substitution = found.find((each) => each.list === list);
  const drop = {
    list: holder.list,
    pipeline: holder.pipeline,
    stage: holder.pipeline.commands.indexOf(holder.command),
  };
  if (!substitution || !canSplit(code, drop) || !failsTest(code, drop.list, drop.pipeline)) return undefined;
  const wanted = new Set(found.filter((each) => each === substitution || losing.has(each)));
  return fixOf(code, hoist(code, { ...drop, substitution }, holder.command, wanted));
}

/** Whether `a && b` can stand where the pipeline does. */
function canSplit({ tree }: Code, { list, pipeline }: Drop): boolean {
  const prefix = tree.text.slice(pipeline.start, pipeline.commands[0].start);
  return (
    list.pipelines[indexIn(list, pipeline) - 1]?.operator !== '||' &&
    /^!?\s*$/.test(prefix) &&
    !readsPreviousStatus(tree.text, pipeline)
  );
}

/** These say "no" by failing, as `grep -c` does when it counts 0. */
const ANSWERS = ['grep', 'egrep', 'fgrep', 'diff', 'cmp', 'expr', 'test', '[', 'read'];

/** Whether keeping the program's status would also keep that of such a command, which a substitution drops on purpose. */
function dropsAnswer({ tree, scope }: Code, { list }: Substitution): boolean {
  const { text } = tree;
  return (
    someCommand(list, (command) => ANSWERS.includes(nameOf(text, command)) || isHushed(text, command)) ||
    mayRightlyFail(tree, lastChain(list), scope, true)
  );
}

/** The same for the left side of a pipe. */
function answersByStatus({ tree, scope }: Code, { pipeline }: Drop, writer: Command): boolean {
  return mayRightlyFail(tree, [{ ...pipeline, negated: false, commands: [writer] }], scope, true);
}

/** Two rewrites may share a file's name as long as they never run at the same time. */
function mayUseFile(code: Code, list: List, name: string): boolean {
  for (let holder = holderOf(list); holder; holder = holderOf(holder.list)) {
    const { pipeline, command } = holder;
    if (
      pipeline.commands.length > 1 ||
      command.kind === 'function' ||
      fateOf(code.tree, holder.list, indexIn(holder.list, pipeline), code.scope) === 'swallowed'
    )
      return false;
  }
  return hasRoomForFile(code, name);
}

/** Before the call's own redirections, as a pipe is, so that a `2>&1` means what it did. */
function redirect({ redirects: [first], end }: Call, to: string): Change {
  return first ? prepend(first.start, `${to} `) : append(end, ` ${to}`);
}

const lastToStop = new WeakMap<Pipeline, number>();

/** `prog | b` to `prog >out && b <out`. */
function unpipe(code: Code, { list, pipeline, stage }: Drop, writer: Command): Change[] | undefined {
  const { text } = code.tree;
  const { commands, pipes, negated, start } = pipeline;
  const reader = commands[stage + 1];
  const pipe = pipes[stage];
  if (writer.kind !== 'call' || reader?.kind !== 'call' || pipe === undefined || text[pipe + 1] === '&')
    return undefined;
  const file = freeName(code, 'out', stage);
  // A reader that stops early ends every stage before it.
  const mayStop = lastToStop.get(pipeline) ?? commands.findLastIndex((each) => !readsToTheEnd(code.tree, each));
  lastToStop.set(pipeline, mayStop);
  if (
    mayStop > stage ||
    !mayUseFile(code, list, file) ||
    [writer, reader].some((each) => changesShell(code.tree, each, code.scope)) ||
    [...reader.assignments, ...reader.words].some(({ parts }) => substitutes(parts))
  )
    return undefined;
  const split = [redirect(writer, `>${file}`), replace({ start: pipe, end: pipe + 1 }, '&&')];
  const read = redirect(reader, `<${file}`);
  return negated
    ? [replace({ start, end: commands[0].start }), ...split, prepend(reader.start, '! '), read]
    : [...split, read];
}

const EMPTY_TEST = /^(?:test|\[) (?:-z "@"|"@" = (?:""|'')|(?:""|'') = "@")(?: \])?$/;

/** `test "$(prog)" = ""` to `prog >out && test_must_be_empty out`. */
function checkEmpty(
  code: Code,
  { list, pipeline }: Drop,
  command: Command,
  substitution: Substitution,
): Change[] | undefined {
  const { text } = code.tree;
  const shape =
    `${text.slice(pipeline.start, substitution.start)}@${text.slice(substitution.end, pipeline.end)}`.replace(
      /[ \t]+/g,
      ' ',
    );
  const [inner, another] = substitution.list.pipelines;
  const call = inner?.commands.length === 1 && !inner.negated && !another ? inner.commands[0] : undefined;
  if (!EMPTY_TEST.test(shape) || call?.kind !== 'call' || call.redirects.some(({ heredoc }) => heredoc))
    return undefined;
  const file = freeName(code, 'out', 0);
  if (
    mayPrintNewline(code, call) ||
    call.assignments.length > 0 ||
    changesShell(code.tree, call, code.scope) ||
    !hasHelper(code.scope, 'test_must_be_empty') ||
    !mayUseFile(code, list, file)
  )
    return undefined;
  const check = ` && test_must_be_empty ${file}`;
  const tail = { start: call.end, end: command.end };
  const open = replace({ start: command.start, end: call.start });
  return call.redirects.length > 0
    ? [open, redirect(call, `>${file}`), replace(tail, check)]
    : [open, replace(tail, ` >${file}${check}`)];
}

const valuePrinters = new WeakMap<ParsedFile, ReadonlySet<string>>();

/** Whether a call is seen to print, or to give a value elsewhere. An empty value is a lone newline, which `$( )` drops. */
function mayPrintNewline({ tree, file, scope }: Code, call: Call): boolean {
  const found = calledFunction(tree, call, scope);
  if (/\b(?:echo|printf)\b/.test(found ? textOf(found.tree.text, found.definition) : nameOf(tree.text, call)))
    return true;
  const keyOf = (command: string): string => command.trim().split(/\s+/, 2).join(' ');
  const compared = /\$\(([^()\n]*)\)"? !?= (?!""|'')|(?<!""|'') !?= "?\$\(([^()\n]*)\)/g;
  const printers =
    valuePrinters.get(file) ??
    new Set(
      file.definitions.flatMap(({ body }) =>
        [...body.text.matchAll(compared)].map(([, left, right]) => keyOf(left ?? right ?? '')),
      ),
    );
  valuePrinters.set(file, printers);
  return printers.has(keyOf(textOf(tree.text, call)));
}

/** `export v=$(prog)` to `v=$(prog) && export v`. */
function assignFirst(
  { tree: { text } }: Code,
  { pipeline }: Drop,
  command: Command,
  substitution: Substitution,
): Change[] | undefined {
  const [, keyword, name] = /^(export[ \t]+)(\w+)="?$/.exec(text.slice(pipeline.start, substitution.start)) ?? [];
  if (!keyword || !/^"?$/.test(text.slice(substitution.end, pipeline.end))) return undefined;
  return [
    replace({ start: command.start, end: command.start + keyword.length }),
    append(command.end, ` && export ${name}`),
  ];
}

/** Each of a command's findings carries the fix for all of them. */
const MAX_HOISTED = 32;

/** `echo $(prog)` to `output=$(prog) && echo $output`, for all of a command's losing substitutions at once. */
function hoist(
  code: Code,
  drop: Drop,
  command: Command,
  losing: ReadonlySet<Substitution | undefined>,
): Change[] | undefined {
  const { text } = code.tree;
  const { pipeline, stage, substitution } = drop;
  // A later stage's substitution would read the pipe, and `[[` may never evaluate one.
  if (stage > 0 || (command.kind !== 'call' && command.kind !== 'for' && command.kind !== 'case')) return undefined;
  // The redirections of a compound command hold for its words too.
  if (command.kind !== 'call' && command.redirects.length > 0) return undefined;
  const words = command.kind === 'case' ? command.words.slice(0, 1) : command.words;
  const all: Substitution[] = [];
  for (const { parts } of words) collect(parts, all);
  if (all.length > MAX_HOISTED || words.some(({ parts }) => assigns(text, parts))) return undefined;
  // Those that come first, so that all still run in their old order.
  const stays = all.findIndex(
    (each) => !losing.has(each) || dropsAnswer(code, each) || !/^(?:\$\((?!.*<<)|`(?!.*<<))/s.test(textOf(text, each)),
  );
  const moved = stays < 0 ? all : all.slice(0, stays);
  const direct = new Set(
    words.flatMap(({ parts }) => parts.flatMap((part) => (part.kind === 'double' ? part.parts : part))),
  );
  if (!substitution || !moved.includes(substitution) || !moved.every((each) => direct.has(each))) return undefined;
  const gap = gapBefore(code, pipeline.start);
  const named = moved.map((each, index) => ({ each, name: freeName(code, 'output', index) }));
  return [
    prepend(pipeline.start, ...named.flatMap(({ each, name }) => [`${name}=`, each, ` &&${gap}`])),
    ...named.map(({ each, name }) =>
      replace(each, /[\w\0[:]/.test(text.charAt(each.end)) ? `\${${name}}` : `$${name}`),
    ),
  ];
}
