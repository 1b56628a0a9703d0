/** Rewrites that give a program a link of its own, so that its exit status counts. */
import { hasHelper } from '../definitions/library.js';
import { fateOf, holderOf, indexIn } from '../flow/chains.js';
import { substitutes } from '../flow/fallible.js';
import { collect, type Drop } from '../flow/lost-status.js';
import { readsPreviousStatus } from '../flow/status.js';
import type { Code, Fix } from '../rules/rule.js';
import { nameOf, someCommand, textOf } from '../syntax/queries.js';
import type { Call, Command, List, Substitution } from '../syntax/tree.js';
import { append, type Change, fixOf, gapBefore, prepend, replace } from './edits.js';
import { freeName, hasRoomForFile } from './names.js';

/** `losing` holds every substitution of the body that loses a program's status. */
export function exitStatusFix(code: Code, drop: Drop, losing: ReadonlySet<Substitution | undefined>): Fix {
  const command = drop.pipeline.commands[drop.stage];
  if (!command || !canSplit(code, drop) || isHushed(code, command) || answersByStatus(code, drop)) return undefined;
  if (!drop.substitution) return fixOf(code, unpipe(code, drop, command));
  return fixOf(
    code,
    checkEmpty(code, drop, command, drop.substitution) ??
      assignFirst(code, drop, command, drop.substitution) ??
      hoist(code, drop, command, losing),
  );
}

/** Whether `a && b` can stand where the pipeline does, and a failure of `a` would count. */
function canSplit({ tree, scope }: Code, { list, pipeline }: Drop): boolean {
  const index = indexIn(list, pipeline);
  const prefix = tree.text.slice(pipeline.start, pipeline.commands[0].start);
  if (
    list.pipelines[index - 1]?.operator === '||' ||
    !/^!?\s*$/.test(prefix) ||
    readsPreviousStatus(tree.text, pipeline)
  )
    return false;
  let outermost = list;
  for (; outermost.parent; outermost = outermost.parent)
    if (outermost.role === 'condition' || holderOf(outermost)?.pipeline.negated) return false;
  // The substitutions of a here-doc have no place in the tree.
  return outermost === tree.root && fateOf(tree, list, index, scope) !== 'swallowed';
}

/** These say "no" by failing, as `grep -c` does when it counts 0. */
const ANSWERS = ['grep', 'egrep', 'fgrep', 'diff', 'cmp', 'expr', 'test', '[', 'read'];

/** Whether keeping the program's status would also keep that of such a command, which a substitution drops on purpose. */
function answersByStatus(code: Code, { list, substitution }: Drop): boolean {
  const { text } = code.tree;
  let dropped = substitution?.list;
  for (let each = list; !dropped && each.parent; each = each.parent) {
    const holder = holderOf(each)?.command;
    if (each.role === 'substitution' && (holder?.kind !== 'call' || holder.words.length > 0)) dropped = each;
  }
  return (
    dropped !== undefined &&
    someCommand(dropped, (command) => ANSWERS.includes(nameOf(text, command)) || isHushed(code, command))
  );
}

/** A command whose errors are thrown away is expected to fail at times. */
function isHushed({ tree: { text } }: Code, command: Command): boolean {
  return command.kind !== 'function' && command.redirects.some((each) => /^2>\s*\/dev\/null$/.test(textOf(text, each)));
}

/** Two rewrites may share a file's name as long as they never run at the same time. */
function mayUseFile(code: Code, list: List): boolean {
  for (let holder = holderOf(list); holder; holder = holderOf(holder.list)) {
    const { pipeline, command } = holder;
    if (
      pipeline.commands.length > 1 ||
      command.kind === 'function' ||
      fateOf(code.tree, holder.list, indexIn(holder.list, pipeline), code.scope) === 'swallowed'
    )
      return false;
  }
  return hasRoomForFile(code);
}

/** Before the call's own redirections, as a pipe is, so that a `2>&1` means what it did. */
function redirect({ redirects: [first], end }: Call, to: string): Change {
  return first ? prepend(first.start, `${to} `) : append(end, ` ${to}`);
}

/** These would act on the test's own shell, or cut short a writer that may never end. */
const NEEDS_PIPE = [
  '',
  'read',
  'cd',
  'exit',
  'return',
  'eval',
  'exec',
  '.',
  'source',
  'head',
  ':',
  'true',
  'false',
  'dd',
  'test_copy_bytes',
];

/** `prog | b` to `prog >out && b <out`. */
function unpipe(code: Code, { list, pipeline, stage }: Drop, writer: Command): Change[] | undefined {
  const { text } = code.tree;
  const { commands, pipes, negated, start } = pipeline;
  const reader = commands[stage + 1];
  const pipe = pipes[stage];
  if (
    writer.kind !== 'call' ||
    reader?.kind !== 'call' ||
    pipe === undefined ||
    text[pipe + 1] === '&' ||
    !mayUseFile(code, list)
  )
    return undefined;
  if (
    NEEDS_PIPE.includes(nameOf(text, reader)) ||
    [...reader.assignments, ...reader.words].some(({ parts }) => substitutes(parts))
  )
    return undefined;
  const file = freeName(code, 'out', stage);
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
  // Without the subshell, an assignment before a function would outlive it.
  if (
    call.assignments.length > 0 ||
    nameOf(text, call) === 'exec' ||
    !hasHelper(code.scope, 'test_must_be_empty') ||
    !mayUseFile(code, list)
  )
    return undefined;
  const file = freeName(code, 'out', 0);
  const check = ` && test_must_be_empty ${file}`;
  const tail = { start: call.end, end: command.end };
  const open = replace({ start: command.start, end: call.start });
  return call.redirects.length > 0
    ? [open, redirect(call, `>${file}`), replace(tail, check)]
    : [open, replace(tail, ` >${file}${check}`)];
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
  const words = command.kind === 'case' ? command.words.slice(0, 1) : command.words;
  const all: Substitution[] = [];
  for (const { parts } of words) collect(parts, all);
  if (all.length > MAX_HOISTED) return undefined;
  // Those that come first, so that all still run in their old order.
  const stays = all.findIndex(
    (each) =>
      !losing.has(each) ||
      answersByStatus(code, { ...drop, substitution: each }) ||
      !/^(?:\$\((?!.*<<)|`(?!.*<<))/s.test(textOf(text, each)),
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
