/** What a command does with an expected file: writes it, copies it, or gives it to the program under test. */
import type { Declined } from '../../runner/language/expectations.js';
import { asBytes, readable } from '../../runner/text/bytes.js';
import { accessOf } from '../analysis/files/access.js';
import { locate } from '../analysis/files/locate.js';
import { literalMentions } from '../analysis/files/mentions.js';
import { baseName, EXPECTED } from '../analysis/files/names.js';
import { inputFileRedirect, redirectionOf, savedOutputs } from '../analysis/files/redirects.js';
import { codeAt } from '../script/code.js';
import { HOLE } from '../script/decoded.js';
import { isPartOfLibrary } from '../script/library.js';
import { matcherOf, spellingOf, valueOf } from '../script/words.js';
import { enclosingFunction, isWithin, pipelineOf, textOf } from '../syntax/queries.js';
import type { Word } from '../syntax/tree.js';
import { helperSteps, type History, invocationOf, isComparison, locationOf, type Step, stepsBefore } from './steps.js';

/** The expected file of a comparison. `index` says which of its two operands that is. */
export interface ExpectedFile {
  readonly name: string;
  readonly index: 0 | 1;
  readonly content?: string;
}

export interface TracedFile {
  readonly path: string;
  /** Returns whether a word has the same variables as the comparison's operand, and so names the same file. */
  readonly isSpeltAs?: (step: Step, word: Word) => boolean;
}

export type Effect =
  /**
   * It writes the file or appends to it. `isCertain` is false if the command may not have run, or may have written
   * another file.
   */
  | { readonly kind: 'write' | 'append'; readonly isCertain: boolean }
  | { readonly kind: 'copy'; readonly from: string }
  /** It gives the file to a program, so a change to the file would change what is tested. */
  | { readonly kind: 'input' };

export function tracedFile(comparison: Step, { name, index }: ExpectedFile): TracedFile {
  const operand = invocationOf(comparison)?.operands[index];
  const spelling = operand && spellingOf(comparison.code, operand);
  if (!spelling?.includes(HOLE)) return { path: name };
  const owner = enclosingFunction(comparison.command);
  return {
    path: name,
    isSpeltAs: ({ code, command }, word) =>
      code === comparison.code && enclosingFunction(command) === owner && spellingOf(code, word) === spelling,
  };
}

export function effectOn(history: History, step: Step, file: TracedFile): Effect | undefined {
  const { code, command } = step;
  const { text } = code.tree;
  const name = baseName(file.path);
  const isNamed = (word: Word): boolean =>
    baseName(valueOf(text, word)) === name || file.isSpeltAs?.(step, word) === true;
  const invocation = invocationOf(step);
  const redirect = inputFileRedirect(text, command.redirects);
  if (isComparison(history, step)) return undefined;

  for (const output of savedOutputs(text, command.redirects)) {
    const target = baseName(valueOf(text, output.target));
    const isExact = isNamed(output.target);
    const appends = redirectionOf(text, output).mode === 'append';
    // A lone variable may name any file, which says too little to add its text to the expectation.
    if (!isExact && (!target.includes(HOLE) || !matcherOf(target)(name) || (appends && target === HOLE))) continue;
    const [operand = redirect?.target, more] = invocation?.operands ?? [];
    const from = invocation?.name === 'cat' && operand && !more && !appends ? valueOf(text, operand) : '-';
    if (from !== '-' && isExact) return { kind: 'copy', from };
    const isCertain = (isExact || appends) && !isWithin(pipelineOf(command).list, 'branch');
    return { kind: appends ? 'append' : 'write', isCertain };
  }

  const [from, to, more] = invocation?.info.operands === 'copy' ? invocation.operands : [];
  const isIntoDirectory = to !== undefined && /(?:^|\/)\.?$/.test(valueOf(text, to));
  if (from && to && !more && isNamed(isIntoDirectory ? from : to)) return { kind: 'copy', from: valueOf(text, from) };

  const word = redirect && isNamed(redirect.target) ? redirect.target : invocation?.words.slice(1).find(isNamed);
  if (!word || helperSteps(history.scope, step)) return undefined;
  const { kind } = accessOf(text, { command, word, redirect: word === redirect?.target ? redirect : undefined });
  if (kind === 'write') return { kind: 'write', isCertain: true };
  return (kind === 'read' || kind === 'unknown') && !onlyChecksOrDerives(step, name) ? { kind: 'input' } : undefined;
}

/** Returns whether a command that reads the file only checks it, or makes another expectation from it. */
function onlyChecksOrDerives(step: Step, name: string): boolean {
  const { text } = step.code.tree;
  const { info, operands = [] } = invocationOf(step) ?? {};
  if (info?.status === 'assertion' || info?.operands === 'compare' || info?.runs?.kind === 'code') return true;
  const { commands, list } = pipelineOf(step.command);
  if (!info?.operands || commands.length > 1 || isWithin(list, 'substitution')) return false;
  const outputs = savedOutputs(text, step.command.redirects).map(({ target }) => target);
  const targets = info.operands === 'copy' ? operands.slice(-1) : outputs;
  // Without such a name, the command could be the one under test.
  const mayDerive = EXPECTED.pattern.test(name) || targets.length > 0;
  return mayDerive && targets.every((target) => textOf(text, target).includes(EXPECTED.fragment));
}

/** Returns an objection if one of the steps gives the file to a program. */
export function useAsInput(history: History, steps: Iterable<Step>, file: TracedFile): Declined | undefined {
  for (const step of steps) if (effectOn(history, step, file)?.kind === 'input') return usedAsInput(step, file.path);
  return undefined;
}

/** Returns an objection if the script may also use a file that is kept with the suite as an input. */
export function otherUseOfKeptFile(
  history: History,
  comparison: Step | undefined,
  expected: ExpectedFile,
): Declined | undefined {
  const { scope } = history;
  const { name } = expected;
  for (const { file } of scope.members.filter(({ file }) => !isPartOfLibrary(scope, file)))
    for (const { at, path } of literalMentions(file, name)) {
      // A name without a directory is that of a file in the trash directory.
      const { kind, command } = (path !== name && locate(file, at).access) || {};
      if (command?.kind !== 'call' || command.words.length === 0 || (kind !== 'read' && kind !== 'unknown')) continue;
      const step = { code: codeAt(file, at).code, command, caller: undefined };
      const isForHelper = helperSteps(scope, step) !== undefined && EXPECTED.pattern.test(name);
      if (!isComparison(history, step) && !isForHelper && !onlyChecksOrDerives(step, name))
        return usedAsInput(step, name);
    }
  // The file may also be named by the same variables as in the comparison.
  return comparison && useAsInput(history, stepsBefore(history, comparison), tracedFile(comparison, expected));
}

function usedAsInput(step: Step, path: string): Declined {
  const reason = `the expected file '${readable(asBytes(baseName(path)))}' is also an input of the test`;
  return { kind: 'declined', reason, at: locationOf(step) };
}
