/** Finds the commands that wrote an expected file, and checks them against what the file contained. */
import type { ComparedFile, CopiedFile, Declined, WrittenText } from '../../runner/language/expectations.js';
import { asBytes, readable } from '../../runner/text/bytes.js';
import { accessOf } from '../analysis/files/access.js';
import { baseName, EXPECTED } from '../analysis/files/names.js';
import { inputFileRedirect, inputRedirect, redirectionOf, savedOutputs } from '../analysis/files/redirects.js';
import { HOLE } from '../script/decoded.js';
import { matcherOf, valueOf } from '../script/words.js';
import { enclosingFunction, isWithin, pipelineOf, textOf } from '../syntax/queries.js';
import type { Word } from '../syntax/tree.js';
import { argumentPrinter, inputPrinter } from './printers.js';
import type { PrintingCommand } from './rewrite.js';
import { helperSteps, type History, invocationOf, locationOf, type Step, stepsBefore } from './steps.js';
import { type Part, writtenText } from './written-text.js';

export type Source = WrittenText | CopiedFile | Declined;

/** What a command does to the file that is being traced. */
type Effect =
  /** `isCertain` is false if the command may not have run, or may have written another file. */
  | { readonly kind: 'write'; readonly appends: boolean; readonly isCertain: boolean }
  | { readonly kind: 'copy'; readonly from: string }
  /** It gives the file to a program, so a change to the file would change what is tested. */
  | { readonly kind: 'input' };

const NOT_FOUND: Declined = {
  kind: 'declined',
  reason: 'no here-doc, echo or printf in the script wrote the expected file',
};

/**
 * Returns the source of the file that `comparison` expects. If the content is not known, the last command that wrote
 * a file of that name is taken to match. `helpers` are the names of the comparison helpers.
 */
export function sourceOf(
  history: History,
  comparison: Step,
  { name, content }: Pick<ComparedFile, 'name'> & Partial<ComparedFile>,
  helpers: readonly string[],
): Source {
  if (name === '-') return writtenText(inputOf(comparison), content) ?? computedBy(comparison);
  let path: string = name;
  let appended: Part[] = [];
  let input: Step | undefined;
  let copy: CopiedFile | undefined;
  let computed: Step | undefined;
  /** A write that does not match the content. A copy before it is not trusted, since no run can verify its source. */
  let unmatched: Step | undefined;
  const found = (source: Source): Source => (input && source.kind !== 'declined' ? usedAsInput(input, path) : source);

  for (const step of stepsBefore(history, comparison)) {
    const effect = helpers.includes(invocationOf(step)?.name ?? '') ? undefined : effectOn(history, step, path);
    if (effect?.kind === 'input') input ??= step;
    else if (effect?.kind === 'copy' && appended.length === 0) copy = copiedFile((path = effect.from));
    else if (effect) {
      const { appends = false, isCertain = true } = effect.kind === 'write' ? effect : {};
      const parts = outputOf(step);
      if (appends) {
        const isRepeated = isWithin(pipelineOf(step.command).list, 'loop');
        appended = [...(isCertain && !isRepeated ? parts : ['computed' as const]), ...appended];
        continue;
      }
      const text = writtenText([...parts, ...appended], content) ?? writtenText(appended, content);
      if (text && (isCertain || text.hasLiteralText)) return found(text);
      unmatched ??= step;
      if (!isCertain || parts.some((part) => part !== 'computed')) continue;
      computed = step;
      break;
    }
  }
  if (unmatched || appended.length > 0) copy = undefined;
  return found(writtenText(appended, content) ?? (computed ? computedBy(computed) : (copy ?? NOT_FOUND)));
}

function effectOn({ scope }: History, step: Step, path: string): Effect | undefined {
  const { code, command } = step;
  const { text } = code.tree;
  const name = baseName(path);
  const isNamed = (word: Word): boolean => baseName(valueOf(text, word)) === name;
  const invocation = invocationOf(step);

  for (const redirect of savedOutputs(text, command.redirects)) {
    const target = valueOf(text, redirect.target);
    const isExact = isNamed(redirect.target);
    const appends = redirectionOf(text, redirect).mode === 'append';
    if (!isExact && !(target.includes(HOLE) && matcherOf(baseName(target))(name))) continue;
    // A lone variable may name any file.
    if (!isExact && appends && baseName(target) === HOLE) continue;
    const [operand = inputFileRedirect(text, command.redirects)?.target, more] = invocation?.operands ?? [];
    const from = invocation?.name === 'cat' && operand && !more && !appends ? valueOf(text, operand) : '-';
    if (from !== '-' && isExact) return { kind: 'copy', from };
    const isCertain = (isExact || appends) && !isWithin(pipelineOf(command).list, 'branch');
    return { kind: 'write', appends, isCertain };
  }

  const [from, to, more] = invocation?.info.operands === 'copy' ? invocation.operands : [];
  if (from && to && !more && (isNamed(to) || (isNamed(from) && /(?:^|\/)\.?$/.test(valueOf(text, to)))))
    return { kind: 'copy', from: valueOf(text, from) };

  const redirect = inputFileRedirect(text, command.redirects);
  const word = redirect && isNamed(redirect.target) ? redirect.target : invocation?.words.slice(1).find(isNamed);
  if (!word || helperSteps(scope, step)) return undefined;
  const { kind } = accessOf(text, { command, word, redirect: word === redirect?.target ? redirect : undefined });
  if (kind === 'write') return { kind: 'write', appends: false, isCertain: true };
  if ((kind !== 'read' && kind !== 'unknown') || !invocation) return undefined;
  const { status, operands, runs } = invocation.info;
  if (status === 'assertion' || operands === 'compare' || runs?.kind === 'code') return undefined;
  // A filter that reads a file called `expect` only derives another expectation from it.
  const onlyDerives =
    operands !== undefined &&
    EXPECTED.pattern.test(name) &&
    !isWithin(pipelineOf(command).list, 'substitution') &&
    [...savedOutputs(text, command.redirects).map(({ target }) => target), ...(to ? [to] : [])].every((target) =>
      textOf(text, target).includes(EXPECTED.fragment),
    );
  return onlyDerives && pipelineOf(command).commands.length === 1 ? undefined : { kind: 'input' };
}

/** Returns the parts of what a command prints. */
function outputOf(step: Step): Part[] {
  const { code, command } = step;
  if (command.kind === 'group' || command.kind === 'subshell')
    return (command.lists[0]?.pipelines ?? []).flatMap(({ commands, operator }): Part[] => {
      const inner = commands.at(-1);
      if (!inner || inner.kind === 'function' || operator === '||') return ['computed'];
      const isRedirected = savedOutputs(code.tree.text, inner.redirects).length > 0;
      return isRedirected ? [] : outputOf({ ...step, command: inner });
    });
  const invocation = invocationOf(step);
  if (invocation?.name === 'cat' && invocation.values.slice(1).every((value) => value === '-')) return inputOf(step);
  return [printing(step, argumentPrinter) ?? 'computed'];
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

export function usedAsInput(step: Parameters<typeof locationOf>[0], path: string): Declined {
  const reason = `the expected file '${readable(asBytes(baseName(path)))}' is also an input of the test`;
  return { kind: 'declined', reason, at: locationOf(step) };
}
