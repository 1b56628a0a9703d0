/** Where functions are called. */
import { commandAt } from '../../syntax/locate.js';
import { enclosingFunction } from '../../syntax/queries.js';
import type { FunctionDefinition } from '../../syntax/tree.js';
import { fact, keyedFact } from '../facts.js';
import type { ParsedFile } from '../file.js';
import { isInCode, mentionsOf } from '../mentions.js';
import { type Occurrence, occurrenceAt, occurrencesOf } from './occurrences.js';

/** A call of a function, or text that may become one, as in `test_must_fail name`, `cmd=name` or `eval "name"`. */
export type Reference = Extract<Occurrence, { kind: 'call' | 'text' }>;

/** Returns the references to the function `name` in a file, in source order. */
export const referencesTo = keyedFact((file: ParsedFile, name: string): readonly Reference[] =>
  occurrencesOf(file, name).filter((each) => isReference(each, name)),
);

/** Returns whether a reference to `name` passes a test. Unlike `referencesTo`, it parses no test body after that one. */
export function someReference(file: ParsedFile, name: string, test: (reference: Reference) => boolean): boolean {
  return mentionsOf(file, name).some((at) => {
    const occurrence = occurrenceAt(file, at, name);
    return occurrence !== undefined && isReference(occurrence, name) && test(occurrence);
  });
}

function isReference(occurrence: Occurrence, name: string): occurrence is Reference {
  return occurrence.kind === 'call' || (occurrence.kind === 'text' && isWholeName(occurrence, name));
}

/** Returns false for a piece of a longer name or of a path, and for a variable. `${cmd:-name}` counts as whole. */
function isWholeName({ code: { tree }, offset }: Occurrence, name: string): boolean {
  const before = tree.text.slice(Math.max(0, offset - 2), offset);
  return (before === ':-' || !/[$/.:-]$/.test(before)) && !/[.:-]/.test(tree.text.charAt(offset + name.length));
}

/** Returns the functions whose bodies contain a reference, from the innermost to the outermost. */
export function functionsAround({ command, code, offset }: Reference): FunctionDefinition[] {
  // The lines of a here-doc may come after the end of the function that has its `<<`.
  const heredoc = code.tree.heredocs.find(({ content }) => content.start <= offset && offset < content.end);
  const functions: FunctionDefinition[] = [];
  let inner = heredoc ? commandAt(code.tree, heredoc.start) : command;
  while (inner && (inner = enclosingFunction(inner))) functions.push(inner);
  return functions;
}

/** Returns whether a file has a word such as `check_$kind`, which an expansion may complete to `name`. */
export function mayCompleteName(file: ParsedFile, name: string): boolean {
  return prefixesIn(file).some((prefix) => name.startsWith(prefix));
}

/**
 * Matches the start of a name that an expansion completes. `test_` is left out, because it would match nearly every
 * helper.
 */
const PREFIX = /(?<![\w$/.:-])(?!test_["'\\]*\$)[a-zA-Z_][\w.:-]{0,200}(?<=_)(?=["'\\]*\$)/g;

const prefixesIn = fact((file: ParsedFile): readonly string[] => {
  const matches = [...file.tree.text.matchAll(PREFIX)].filter(({ index }) => isInCode(file, index));
  return [...new Set(matches.map(([prefix]) => prefix))];
});
