/** Finds the commands that wrote an expected file, and checks them against what the file contained. */
import type { CopiedFile, Declined, WrittenText } from '../../runner/language/expectations.js';
import { EXPECTED } from '../analysis/files/names.js';
import { inputRedirect, savedOutputs } from '../analysis/files/redirects.js';
import { infoOf, isReturnOrExit } from '../analysis/status/calls.js';
import { nextOf, previousOf } from '../analysis/status/chains.js';
import { onlyAssigns } from '../lint/fix/layout.js';
import { matcherOf } from '../script/words.js';
import { enclosingFunction, lastCommand, pipelineOf } from '../syntax/queries.js';
import type { List, Pipeline } from '../syntax/tree.js';
import { effectOn, type ExpectedFile, tracedFile, useAsInput } from './effects.js';
import { otherUseOfCopy } from './kept-readers.js';
import { inLoop, loopAround } from './loops.js';
import { argumentPrinter, inputPrinter } from './printers.js';
import type { Part, PrintingCommand } from './rewrite.js';
import { type History, invocationOf, locationOf, type Step, stepsBefore } from './steps.js';
import { type EarlierEdits, writtenText } from './written-text.js';

export type Source = WrittenText | CopiedFile | Declined;

const NOT_FOUND: Declined = {
  kind: 'declined',
  reason: 'no here-doc, echo or printf in the script wrote the expected file',
};

/**
 * Returns the source of the file that `comparison` expects. If the content is not known, the last command that wrote
 * a file of that name is taken to match.
 */
export function sourceOf(history: History, comparison: Step, expected: ExpectedFile, earlier: EarlierEdits): Source {
  const textFrom = (parts: readonly Part[]): ReturnType<typeof writtenText> =>
    writtenText(parts, expected.content, earlier);
  if (expected.name === '-') return textFrom(inputOf(comparison)) ?? computedBy(comparison);
  let file = tracedFile(comparison, expected);
  const later: Step[] = [];
  let appended: Part[] = [];
  let copy: Step | undefined;
  let copyAsInput: Declined | undefined;
  let computed: Step | undefined;
  let isEveryWriteKnown = true;
  /** A copy of a file with another kind of name is a snapshot of the test's data, which must not be changed. */
  const checked = (text: WrittenText): Source =>
    copy && !file.path.includes(EXPECTED.fragment)
      ? computedBy(copy)
      : (copyAsInput ?? useAsInput(history, later, file) ?? text);

  for (const step of stepsBefore(history, comparison)) {
    const effect = effectOn(history, step, file);
    const parts = effect && effect.kind !== 'read' ? outputOf(step) : [];
    if (effect?.kind === 'copy' && appended.length === 0) {
      copy = step;
      copyAsInput ??= useAsInput(history, later, file);
      file = { path: effect.from };
      continue;
    }
    if (effect?.kind === 'append') {
      const loop = loopAround(pipelineOf(step.command).list);
      appended = [...(!effect.isCertain ? ['computed' as const] : loop ? inLoop(parts, loop) : parts), ...appended];
    } else if (effect && effect.kind !== 'read') {
      const isCertain = effect.kind === 'copy' || effect.isCertain;
      const text = textFrom([...parts, ...appended]) ?? textFrom(appended);
      if (text && (isCertain || text.hasLiteralText)) return checked(text);
      isEveryWriteKnown = false;
      computed = isCertain && parts.every((part) => part === 'computed' || part.loop) ? step : undefined;
      if (computed) break;
    }
    later.push(step);
  }
  const text = textFrom(appended);
  if (text) return checked(text);
  if (computed) return computedBy(computed);
  // No run can verify that the copy is the source, so nothing else may have written the file.
  if (!copy || !isEveryWriteKnown || appended.length > 0) return NOT_FOUND;
  return copyAsInput ?? otherUseOfCopy(history, copy) ?? copiedFile(file.path);
}

/** Returns the parts of what a command prints. */
function outputOf(step: Step): Part[] {
  const { command } = step;
  if (command.kind !== 'call') {
    const body = command.lists.at(-1);
    if (body?.role === 'loop') return inLoop(outputOfList(step, body), body);
    return body?.role === 'group' || body?.role === 'subshell' ? outputOfList(step, body) : ['computed'];
  }
  const invocation = invocationOf(step);
  if (invocation?.name === 'cat' && invocation.values.slice(1).every((value) => value === '-')) return inputOf(step);
  return [printing(step, argumentPrinter) ?? 'computed'];
}

function outputOfList(step: Step, { pipelines }: List): Part[] {
  const { tree } = step.code;
  return pipelines.flatMap((pipeline): Part[] => {
    const command = lastCommand(pipeline);
    const next = nextOf(pipeline);
    if (onlyAssigns(pipeline) || isExitAfterFailure(tree.text, pipeline)) return [];
    const mayBeReplaced = pipeline.operator === '||' && !(next && isExitAfterFailure(tree.text, next));
    if (command.kind === 'function' || mayBeReplaced || previousOf(pipeline)?.operator === '||') return ['computed'];
    return savedOutputs(tree.text, command.redirects).length > 0 ? [] : outputOf({ ...step, command });
  });
}

/** Returns whether a pipeline is the `return 1` or `exit 1` that follows a `||`. */
function isExitAfterFailure(text: string, pipeline: Pipeline): boolean {
  return previousOf(pipeline)?.operator === '||' && isReturnOrExit(infoOf(text, lastCommand(pipeline)));
}

/** Returns the parts of a command's standard input. A command in a helper inherits that of the helper's call. */
function inputOf(step: Step): Part[] {
  const { code, command, caller } = step;
  if (inputRedirect(code.tree.text, command.redirects)) return [printing(step, inputPrinter) ?? 'computed'];
  const { commands } = pipelineOf(command);
  const previous = commands[commands.indexOf(command) - 1];
  if (previous) return previous.kind === 'function' ? ['computed'] : outputOf({ ...step, command: previous });
  return caller && enclosingFunction(command) ? inputOf(caller) : ['computed'];
}

function printing({ code, command }: Step, read: PrintingCommand['read']): PrintingCommand | undefined {
  const printer = read(code.tree.text, command);
  return printer && { code, command, printer, read };
}

function copiedFile(operand: string): CopiedFile {
  const pattern = operand.replace(/^(?:\.\.?\/)+/, '');
  return { kind: 'copy', matches: matcherOf(/^[/\0]/.test(pattern) ? pattern : `*/${pattern}`) };
}

function computedBy(step: Step): Declined {
  return { kind: 'declined', reason: 'a program computed the expectation', at: locationOf(step) };
}
