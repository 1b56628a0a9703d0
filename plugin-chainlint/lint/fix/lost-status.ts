/** The fixes for masked-exit. Each moves a program into a command of its own, so that its exit status counts. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { innerInvocation } from '../../analysis/commands/invocation.js';
import { calledFunction, commandsIn, infoOf, onlyPrints } from '../../analysis/status/calls.js';
import { lastChain, prefixOf, previousOf } from '../../analysis/status/chains.js';
import { failureAfter, type Obstacle } from '../../analysis/status/failure-effect.js';
import { readsPreviousStatus } from '../../analysis/status/status-reads.js';
import { destinationsOf, discardsErrors, outwardsFrom } from '../../analysis/status/streams.js';
import { isProcessSubstitution, substitutionsIn } from '../../analysis/status/substitutions.js';
import { codeOfBody, type ScriptCode } from '../../script/code.js';
import { fact, keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { hasHelper } from '../../script/library.js';
import { valueOf } from '../../script/words.js';
import { lastCommand, nameOf, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Pipeline, Substitution, Tree, Word } from '../../syntax/tree.js';
import type { DeclinedFix, Fix } from '../rules/rule.js';
import { checksStatus, DISCARDS_ERRORS, whyMayFail } from './allowed-failures.js';
import { whyNotFatal } from './chains.js';
import { isDeclined } from './declined.js';
import { append, type Change, fixOf, gapBefore, prepend, replace } from './edits.js';
import { CHECKS_ERROR, checksForEmpty, whyMeantToFail } from './expected-failures.js';
import { freeName } from './names.js';
import { assigns, changesShell, readsAllInput } from './pipes.js';
import { canAddFile } from './temporary-file.js';

const ASSIGN_FIRST = 'assign the output first, as in \'output=$(program) && echo "$output"\'';
const USE_FILE = "write 'program >FILE && reader <FILE' with a file that is safe to use";
const SAY_WHAT_IS_EXPECTED =
  "run the program as a command of its own, with 'test_must_fail' or 'test_might_fail' if it must or may fail";

/**
 * Returns the fix that keeps a program's exit status. `obstacle` is the pipe or the substitution that discards the
 * status. `losing` has the lists of all such substitutions.
 */
export function lostStatusFix(code: ScriptCode, obstacle: Obstacle, losing: ReadonlySet<List>): Fix {
  const { owner } = obstacle.pipeline.list;
  if (obstacle.command) return pipeFix(code, obstacle.command, losing);
  if (owner?.kind === 'substitution' && owner.command) return substitutionFix(code, owner, owner.command, losing);
  return { reason: 'the substitution is in a here-doc', suggestion: ASSIGN_FIRST };
}

function pipeFix(code: ScriptCode, writer: Command, losing: ReadonlySet<List>): Fix {
  const pipeline = pipelineOf(writer);
  const reason = discardsErrors(code.tree.text, writer)
    ? DISCARDS_ERRORS
    : (whyMayFail(code, writer, true) ?? whyMeantToFail(code, writer) ?? whyErrorsArePiped(code.tree.text, writer));
  if (reason) return { reason, suggestion: SAY_WHAT_IS_EXPECTED };
  const changes = whyNotSplit(code, pipeline) ?? replacePipe(code, writer);
  if (isDeclined(changes)) return changes;
  const declined = whyNotFatal(code, failureAfter(code, pipeline));
  return declined ? (hoistPipe(code, pipeline.list, losing) ?? declined) : fixOf(code, changes);
}

function substitutionFix(
  code: ScriptCode,
  substitution: Substitution,
  command: Command,
  losing: ReadonlySet<List>,
): Fix {
  const pipeline = pipelineOf(command);
  const reason = discardsErrors(code.tree.text, command) ? DISCARDS_ERRORS : whyStatusIsUnwanted(code, substitution);
  if (reason) return { reason, suggestion: SAY_WHAT_IS_EXPECTED };
  return (
    whyNotSplit(code, pipeline) ??
    whyNotFatal(code, failureAfter(code, pipeline)) ??
    fixOf(
      code,
      checkEmpty(code, command, substitution) ??
        assignBeforeExport(code.tree.text, command, substitution) ??
        hoist(code, command, substitution, losing),
    )
  );
}

/** For a pipe in an argument's `$( )`: assigns the substitution first, so that the next pass can replace the pipe. */
function hoistPipe(code: ScriptCode, list: List, losing: ReadonlySet<List>): Fix | undefined {
  const substitution = list.owner?.kind === 'substitution' && list.pipelines.length === 1 ? list.owner : undefined;
  const command = substitution?.command;
  if (!command || command.kind === 'function' || !substitutionsIn(command.words).includes(substitution))
    return undefined;
  const pipeline = pipelineOf(command);
  return (
    whyNotSplit(code, pipeline) ??
    whyNotFatal(code, failureAfter(code, pipeline)) ??
    fixOf(code, hoist(code, command, substitution, { has: (each) => each === list || losing.has(each) }))
  );
}

/** Returns why `a && b` cannot take the place of a pipeline. */
function whyNotSplit({ tree }: ScriptCode, pipeline: Pipeline): DeclinedFix | undefined {
  const suggestion = "run the program first, and put it and this command in braces: '{ a && b; }'";
  if (previousOf(pipeline)?.operator === '||') return { reason: "the command follows an '||'", suggestion };
  const prefix = prefixOf(tree.text, pipeline);
  if (prefix !== '' && prefix !== '!') return { reason: "the command follows 'time' or 'coproc'", suggestion };
  return readsPreviousStatus(tree, pipeline)
    ? { reason: "the command reads '$?', which the fix would change", suggestion: "save '$?' in a variable first" }
    : undefined;
}

/** Returns why a substitution may discard its status on purpose, as `$(git log | grep -c x)` does when the count is 0. */
function whyStatusIsUnwanted(code: ScriptCode, { list, command: outer }: Substitution): string | undefined {
  const { text } = code.tree;
  const commands = commandsIn(list.pipelines);
  if (commands.some((each) => discardsErrors(text, each))) return DISCARDS_ERRORS;
  const asks = commands.find((each) => {
    const { status } = infoOf(text, each);
    return status === 'answer' || status === 'condition';
  });
  if (asks) return `the substitution also contains '${nameOf(text, asks)}', which can fail although nothing is wrong`;
  const last = list.pipelines.at(-1);
  if (!last) return undefined;
  const expectsNoOutput = outer?.kind === 'call' && checksForEmpty(text, outer);
  if (!expectsNoOutput && mergesErrors(text, lastCommand(last))) return CHECKS_ERROR;
  return whyMayFail(code, lastChain(list), true) ?? whyMeantToFail(code, lastCommand(last));
}

/** Returns whether a command that may fail has `2>&1`, so that its error messages go where its output goes. */
function mergesErrors(text: string, command: Command): boolean {
  return destinationsOf(text, command).stderr === '1' && !checksStatus(text, command);
}

/** Returns a reason to decline the fix for `program 2>&1 | grep message`, the usual way to check an error message. */
function whyErrorsArePiped(text: ByteString, writer: Command): string | undefined {
  const { commands, negated } = pipelineOf(writer);
  const checks = (reader: Command): boolean => {
    const operands =
      reader.kind === 'call' && reader.start > writer.start && innerInvocation(text, reader).info.operands;
    return operands === 'search' || operands === 'compare';
  };
  return !negated && mergesErrors(text, writer) && commands.some(checks) ? CHECKS_ERROR : undefined;
}

/** Returns why a fix may not create the file `name`. Fixes share a name, so they must never run at the same time. */
function whyNoFile(code: ScriptCode, command: Command, name: string): DeclinedFix | undefined {
  const mayRunConcurrently = (outer: Command): boolean => {
    const pipeline = pipelineOf(outer);
    const { obstacle } = failureAfter(code, pipeline);
    const isUnchecked = obstacle?.pipeline.list === pipeline.list && ['background', 'or'].includes(obstacle.kind);
    return outer.kind === 'function' || pipeline.commands.length > 1 || isUnchecked;
  };
  if (outwardsFrom(command).slice(1).some(mayRunConcurrently))
    return {
      reason: 'this code may run at the same time as other code that uses a temporary file',
      suggestion: USE_FILE,
    };
  return canAddFile(code, name)
    ? undefined
    : { reason: 'the script might notice a new file, because it lists or changes directories', suggestion: USE_FILE };
}

/** Adds a redirection before the call's own ones, where a pipe takes effect, so that `2>&1` keeps its meaning. */
function addRedirect({ redirects: [first], end }: Call, redirect: string): Change {
  return first ? prepend(first.start, `${redirect} `) : append(end, ` ${redirect}`);
}

/** The index of the last command of a pipe that may stop reading early, which ends every command before it. */
const lastToStopEarly = keyedFact(({ text }: Tree, { commands }: Pipeline): number =>
  commands.findLastIndex((each) => !readsAllInput(text, each)),
);

/** Changes `prog | b` to `prog >out && b <out`. */
function replacePipe(code: ScriptCode, writer: Command): Change[] | DeclinedFix {
  const pipeline = pipelineOf(writer);
  const { commands, pipes, negated, start } = pipeline;
  const index = commands.indexOf(writer);
  const reader = commands[index + 1];
  const pipe = pipes[index];
  if (writer.kind !== 'call' || reader?.kind !== 'call' || pipe === undefined || code.tree.text[pipe + 1] === '&')
    return { reason: "the pipe is a '|&', or has a compound command on one side", suggestion: USE_FILE };
  if (lastToStopEarly(code.tree, pipeline) > index)
    return {
      reason: 'a later command of the pipe may stop reading early, and the program might never end without that',
      suggestion: `if the program ends by itself, ${USE_FILE}`,
    };
  if (changesShell(code, writer) || changesShell(code, reader))
    return {
      reason: "without the pipe, a command could change the test's own shell",
      suggestion: "write '(program) >FILE && (reader) <FILE'",
    };
  if (substitutionsIn([...reader.assignments, ...reader.words]).length > 0)
    return { reason: "a substitution in the reader's arguments may read from the pipe", suggestion: USE_FILE };
  const file = freeName(code, 'out', index);
  const split = [addRedirect(writer, `>${file}`), replace({ start: pipe, end: pipe + 1 }, '&&')];
  const read = addRedirect(reader, `<${file}`);
  return (
    whyNoFile(code, writer, file) ??
    (negated
      ? [replace({ start, end: commands[0].start }), ...split, prepend(reader.start, '! '), read]
      : [...split, read])
  );
}

/** Changes `test "$(prog)" = ""` to `prog >out && test_must_be_empty out`. Returns undefined if that does not apply. */
function checkEmpty(code: ScriptCode, command: Command, substitution: Substitution): Change[] | undefined {
  const { text } = code.tree;
  const [inner, another] = substitution.list.pipelines;
  const call = inner?.commands.length === 1 && !inner.negated && !another ? inner.commands[0] : undefined;
  if (call?.kind !== 'call' || call.redirects.some(({ heredoc }) => heredoc)) return undefined;
  if (command.kind !== 'call' || !isEmptinessTest(text, command, substitution)) return undefined;
  const file = freeName(code, 'out', 0);
  if (
    mayPrintNewline(code, call) ||
    call.assignments.length > 0 ||
    changesShell(code, call) ||
    !hasHelper(code.scope, 'test_must_be_empty') ||
    whyNoFile(code, command, file)
  )
    return undefined;
  const check = ` && test_must_be_empty ${file}`;
  const tail = { start: call.end, end: command.end };
  const open = replace({ start: command.start, end: call.start });
  return call.redirects.length > 0
    ? [open, addRedirect(call, `>${file}`), replace(tail, check)]
    : [open, replace(tail, ` >${file}${check}`)];
}

/** Returns whether a call is a whole pipeline, and has no assignment before it and no redirection. */
function isPlainCall(call: Call): boolean {
  const { start, end } = pipelineOf(call);
  return start === call.words[0]?.start && end === call.end && call.redirects.length === 0;
}

/** Returns the operands of `test` or `[`. */
function operandsOfTest(text: string, call: Call): readonly Word[] {
  const name = nameOf(text, call);
  return name === 'test' ? call.words.slice(1) : name === '[' ? call.words.slice(1, -1) : [];
}

/** Returns whether a call is `test -z "$(…)"`, or compares `"$(…)"` with the empty string. */
function isEmptinessTest(text: ByteString, call: Call, { start, end }: Substitution): boolean {
  const operands = operandsOfTest(text, call);
  const isQuotedSubstitution = (word: Word): boolean =>
    word.parts[0]?.kind === 'double' && word.start === start - 1 && word.end === end + 1;
  const shape = operands.map((word) => (isQuotedSubstitution(word) ? '@' : valueOf(text, word))).join(' ');
  return isPlainCall(call) && operands.some(isQuotedSubstitution) && ['-z @', '@ = ', ' = @'].includes(shape);
}

/** Returns whether a call may print only a newline, which `$( )` removes but `test_must_be_empty` rejects. */
function mayPrintNewline(code: ScriptCode, call: Call): boolean {
  const called = calledFunction(code, call);
  const prints = called
    ? called.tree.calls.some(
        (each) =>
          each.start > called.definition.start &&
          each.end <= called.definition.end &&
          onlyPrints(infoOf(called.tree.text, each)),
      )
    : onlyPrints(infoOf(code.tree.text, call));
  return prints || commandsThatPrintValues(code.file).has(firstTwoWords(code.tree.text, call));
}

/** The commands whose output a test compares with a string that is not empty, as in `test "$(git config x)" = 1`. */
const commandsThatPrintValues = fact((file: ParsedFile): ReadonlySet<string> => {
  const found = new Set<string>();
  for (const definition of file.definitions) {
    const tree = definition.body.text.includes('= ') ? codeOfBody(file, definition)?.tree : undefined;
    for (const call of tree?.calls ?? []) {
      const { owner } = call.list;
      const outer = owner?.kind === 'substitution' ? owner.command : undefined;
      if (!tree || !outer || outer.kind === 'function') continue;
      const values = outer.words.map((word) => valueOf(tree.text, word));
      const index = outer.words.findLastIndex(({ start }) => start <= call.start);
      const isComparedWithValue = (side: number): boolean =>
        ['=', '!='].includes(values[index + side] ?? '') && values[index + 2 * side] !== '';
      if (isComparedWithValue(-1) || isComparedWithValue(1)) found.add(firstTwoWords(tree.text, call));
    }
  }
  return found;
});

function firstTwoWords(text: string, { words }: Call): string {
  return words
    .slice(0, 2)
    .map((word) => textOf(text, word))
    .join(' ');
}

/** Changes `export v=$(prog)` to `v=$(prog) && export v`. Returns undefined if that does not apply. */
function assignBeforeExport(text: string, command: Command, substitution: Substitution): Change[] | undefined {
  if (command.kind !== 'call' || nameOf(text, command) !== 'export' || !isPlainCall(command)) return undefined;
  const [, word, another] = command.words;
  const value = word?.parts[0];
  if (!word || !value || another || value.end !== word.end) return undefined;
  const quotes = value.kind === 'double' ? 1 : 0;
  const isWholeValue = value.start + quotes === substitution.start && value.end - quotes === substitution.end;
  const name = /^(\w+)=$/.exec(text.slice(word.start, value.start))?.[1];
  if (!isWholeValue || !name) return undefined;
  return [replace({ start: command.start, end: word.start }), append(command.end, ` && export ${name}`)];
}

/**
 * The most substitutions that a fix moves out of one command. Each finding has the fix for all of them, so the work
 * grows with the square of their number.
 */
const MAX_HOISTED = 32;

/** Changes `echo $(prog)` to `output=$(prog) && echo $output`, for all of a command's `losing` substitutions at once. */
function hoist(
  code: ScriptCode,
  command: Command,
  substitution: Substitution,
  losing: Pick<ReadonlySet<List>, 'has'>,
): Change[] | DeclinedFix {
  const { text } = code.tree;
  const pipeline = pipelineOf(command);
  const declined = { reason: 'moving the substitution could change when or how it runs', suggestion: ASSIGN_FIRST };
  // After a pipe, a substitution reads from that pipe. `[[` may never evaluate one.
  if (command !== pipeline.commands[0]) return declined;
  if (command.kind !== 'call' && command.kind !== 'for' && command.kind !== 'case') return declined;
  // The redirections of a compound command also apply to its words.
  if (command.kind !== 'call' && command.redirects.length > 0) return declined;
  const words = command.kind === 'case' ? command.words.slice(0, 1) : command.words;
  const all = substitutionsIn(words);
  if (all.length > MAX_HOISTED || words.some(({ parts }) => assigns(text, parts))) return declined;
  // Only the leading ones move, so that they all still run in the same order.
  const firstToStay = all.findIndex(
    (each) =>
      !losing.has(each.list) ||
      whyStatusIsUnwanted(code, each) ||
      isProcessSubstitution(text, each) ||
      textOf(text, each).includes('<<'),
  );
  const moved = firstToStay < 0 ? all : all.slice(0, firstToStay);
  const alwaysEvaluated = new Set(
    words.flatMap(({ parts }) => parts.flatMap((part) => (part.kind === 'double' ? part.parts : part))),
  );
  if (!moved.includes(substitution) || !moved.every((each) => alwaysEvaluated.has(each))) return declined;
  const gap = gapBefore(code, pipeline.start);
  const named = moved.map((each, index) => ({ each, name: freeName(code, 'output', index) }));
  return [
    prepend(pipeline.start, ...named.flatMap(({ each, name }) => [`${name}=`, each, ` &&${gap}`])),
    ...named.map(({ each, name }) =>
      replace(each, /[\w\0[:]/.test(text.charAt(each.end)) ? `\${${name}}` : `$${name}`),
    ),
  ];
}
