/** What a command does with an expected file: writes it, copies another file to it, or reads it. */
import type { Declined } from '../../runner/language/expectations.js';
import { asBytes, readable } from '../../runner/text/bytes.js';
import { accessOf } from '../analysis/files/access.js';
import { baseName, EXPECTED } from '../analysis/files/names.js';
import { inputFileRedirect, redirectionOf, savedOutputs } from '../analysis/files/redirects.js';
import { HOLE } from '../script/decoded.js';
import { matcherOf, spellingOf, valueOf } from '../script/words.js';
import { enclosingFunction, isWithin, pipelineOf, textOf } from '../syntax/queries.js';
import type { Word } from '../syntax/tree.js';
import { helperSteps, type History, invocationOf, isComparison, locationOf, type Step } from './steps.js';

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
  /** `isInput` says that it gives the file to a program, so that a change to the file would change what is tested. */
  | { readonly kind: 'read'; readonly isInput: boolean };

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
  const copy = copyOf(step);
  if (copy && isNamed(copy.named)) return { kind: 'copy', from: valueOf(text, copy.from) };

  for (const output of savedOutputs(text, command.redirects)) {
    const target = baseName(valueOf(text, output.target));
    const isExact = isNamed(output.target);
    const appends = redirectionOf(text, output).mode === 'append';
    // A lone variable may name any file, which says too little to add its text to the expectation.
    if (!isExact && (!target.includes(HOLE) || !matcherOf(target)(name) || (appends && target === HOLE))) continue;
    const isCertain = (isExact || appends) && !isWithin(pipelineOf(command).list, 'branch');
    return { kind: appends ? 'append' : 'write', isCertain };
  }

  const word = redirect && isNamed(redirect.target) ? redirect.target : invocation?.words.slice(1).find(isNamed);
  if (!word || helperSteps(history.scope, step)) return undefined;
  const { kind } = accessOf(text, { command, word, redirect: word === redirect?.target ? redirect : undefined });
  if (kind === 'write') return { kind: 'write', isCertain: true };
  if (kind !== 'read' && kind !== 'unknown') return undefined;
  return { kind: 'read', isInput: !onlyChecksOrDerives(step, name) };
}

/** If a command copies one file, as `cp` and `cat` can, returns the original and the word that has the copy's name. */
export function copyOf(step: Step): { readonly from: Word; readonly named: Word } | undefined {
  const { text } = step.code.tree;
  const { redirects } = step.command;
  const { name, info, operands = [] } = invocationOf(step) ?? {};
  if (name === 'cat') {
    const [from = inputFileRedirect(text, redirects)?.target, more] = operands;
    const output = savedOutputs(text, redirects).find((each) => redirectionOf(text, each).mode !== 'append');
    return from && output && !more && valueOf(text, from) !== '-' ? { from, named: output.target } : undefined;
  }
  const [from, to, more] = info?.operands === 'copy' ? operands : [];
  if (!from || !to || more) return undefined;
  const isIntoDirectory = /(?:^|\/)\.?$/.test(valueOf(text, to));
  return { from, named: isIntoDirectory ? from : to };
}

/** Returns whether a command that reads the file only checks it, or makes another expectation from it. */
export function onlyChecksOrDerives(step: Step, name: string): boolean {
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
  for (const step of steps) {
    const effect = effectOn(history, step, file);
    if (effect?.kind === 'read' && effect.isInput) return usedAsInput(step, file.path);
  }
  return undefined;
}

export function usedAsInput(step: Step, path: string): Declined {
  const reason = `the expected file '${readable(asBytes(baseName(path)))}' is also an input of the test`;
  return { kind: 'declined', reason, at: locationOf(step) };
}
