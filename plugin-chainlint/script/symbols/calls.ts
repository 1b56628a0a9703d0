/** Where functions are called. */
import { commandAt } from '../../syntax/locate.js';
import { enclosingFunction } from '../../syntax/queries.js';
import type { FunctionDefinition } from '../../syntax/tree.js';
import { fact, keyedFact } from '../facts.js';
import type { ParsedFile } from '../file.js';
import { isInCode } from '../mentions.js';
import { type Occurrence, occurrencesOf } from './occurrences.js';

/** A call of a function, or text that may become one, as in `test_must_fail name`, `cmd=name` or `eval "name"`. */
export type Reference = Extract<Occurrence, { kind: 'call' | 'text' }>;

/** Returns the references to the function `name` in a file, in source order. */
export const referencesTo = keyedFact((file: ParsedFile, name: string): readonly Reference[] =>
  occurrencesOf(file, name).filter(
    (each): each is Reference => each.kind === 'call' || (each.kind === 'text' && isWholeName(each, name)),
  ),
);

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

/** `test_` is left out, because it would match nearly every helper. */
const PREFIX = /(?<![\w$/.:-])(?!test_["'\\]*\$)[a-zA-Z_][\w.:-]{0,200}(?<=_)(?=["'\\]*\$)/g;

const prefixesIn = fact((file: ParsedFile): readonly string[] => {
  const matches = [...file.tree.text.matchAll(PREFIX)].filter(({ index }) => isInCode(file, index));
  return [...new Set(matches.map(([prefix]) => prefix))];
});
