/** Where functions are defined: at the top level, in other functions, in test bodies, or by `eval`. */
import { textOf } from '../../syntax/queries.js';
import type { FunctionDefinition } from '../../syntax/tree.js';
import { codeOfFile, type FileCode } from '../code.js';
import { HOLE } from '../decoded.js';
import { fact, keyedFact } from '../facts.js';
import type { ParsedFile } from '../file.js';
import { isInCode, lineBefore } from '../mentions.js';
import type { Member, Scope } from '../scope.js';
import { matcherOf } from '../words.js';
import { occurrenceAt } from './occurrences.js';

/** One definition of a function. */
export interface DefinedFunction {
  /** Contains a `HOLE` for each expansion or `%s`, as in `eval "is_$kind () { ...; }"`. */
  readonly name: string;
  /** The offset of the name in the file. */
  readonly at: number;
  /** The code that contains the definition: the whole file, or a test body. */
  readonly code: FileCode;
  /**
   * The definition's node in the syntax tree. Undefined if the definition is only text, in a string or a here-doc that
   * the shell may evaluate.
   */
  readonly node: FunctionDefinition | undefined;
}

/** A definition, and its position in a run of the script. */
export interface LoadedFunction extends DefinedFunction {
  /** The offset of each `.` command that leads to its file, starting with the script's, and then its own offset. */
  readonly order: readonly number[];
  /** Whether the file is always sourced, and the definition is at the top level of its `code` and not after `||`. */
  readonly certain: boolean;
}

/** Returns the definitions in a file, in source order. */
export const definitionsIn = fact((file: ParsedFile): readonly DefinedFunction[] => {
  const code = codeOfFile(file);
  const { text, functions } = file.tree;
  const byOffset = new Map<number, DefinedFunction>();
  for (const node of functions)
    byOffset.set(node.name.start, { name: textOf(text, node.name), at: node.name.start, code, node });
  for (const { at, written } of searchForDefinitions(text)) {
    const occurrence = !byOffset.has(at) && isInCode(file, at) ? occurrenceAt(file, at, written) : undefined;
    if (!occurrence) continue;
    const node = occurrence.kind === 'function' ? occurrence.command : undefined;
    byOffset.set(at, { name: written.replace(PLACEHOLDERS, HOLE), at, code: occurrence.code, node });
  }
  return [...byOffset.values()].sort((a, b) => a.at - b.at);
});

/** Returns every definition of `name` in a script and the files that it sources, in the order the shell reads them. */
export const definitionsOf = keyedFact(({ members: [script] }: Scope, name: string): readonly LoadedFunction[] => {
  const collect = ({ file, sourced, certain }: Member, via: readonly number[]): LoadedFunction[] => [
    ...(definitionsByName(file).get(name) ?? []).map((each) => ({
      ...each,
      order: [...via, each.at],
      certain: certain && each.node !== undefined && isOnMainPath(each.node),
    })),
    ...sourced.flatMap((member) => collect(member, [...via, member.at])),
  ];
  return script ? collect(script, []).sort((a, b) => compareOrder(a.order, b.order)) : [];
});

function isOnMainPath({ parent }: FunctionDefinition): boolean {
  if (parent.kind === 'function' || parent.list.parent || parent.commands.length > 1) return false;
  return parent.list.pipelines[parent.index - 1]?.operator !== '||';
}

/** Compares two values of `LoadedFunction.order`. The result is negative if the shell reads `a` first. */
export function compareOrder(a: readonly number[], b: readonly number[]): number {
  const index = a.findIndex((offset, depth) => offset !== b[depth]);
  return (a[index] ?? 0) - (b[index] ?? 0);
}

/** Returns whether a script or a file that it sources has a definition of `name`, anywhere. */
export function isDefined({ members }: Scope, name: string): boolean {
  return members.some(({ file }) => definitionsByName(file).has(name));
}

/** Returns the definitions in a file whose names are only known at run time. */
export const computedDefinitionsIn = fact((file: ParsedFile): readonly DefinedFunction[] =>
  definitionsIn(file).filter(({ name }) => name.includes(HOLE)),
);

/** Returns whether a definition whose name is only known at run time may define `name`. */
export function mayBeComputed({ members }: Scope, name: string): boolean {
  return members.some(({ file }) => computedDefinitionsIn(file).some((each) => matcherOf(each.name)(name)));
}

const definitionsByName = fact((file: ParsedFile): ReadonlyMap<string, readonly DefinedFunction[]> => {
  const byName = new Map<string, DefinedFunction[]>();
  for (const each of definitionsIn(file)) {
    const earlier = byName.get(each.name);
    if (earlier) earlier.push(each);
    else byName.set(each.name, [each]);
  }
  return byName;
});

/** What fills in a piece of a name: an expansion, which may be escaped and quoted, or the `%s` of `printf`. */
const PLACEHOLDER = String.raw`["']?\\?\$(?:\{[^\s{}]{1,80}\}|\w+(?!\w))["']?|%s`;
const PLACEHOLDERS = new RegExp(PLACEHOLDER, 'g');
const NAME = String.raw`(?:[A-Za-z_]|${PLACEHOLDER})(?:[\w:.+-]|${PLACEHOLDER}){0,200}`;
const NAME_BEFORE_PARENTHESES = new RegExp(String.raw`(?<![\w$%])(${NAME})["']?[ \t]*$`);
const PARENTHESES_OR_KEYWORD = new RegExp(String.raw`\\?\([ \t]*\\?\)|\bfunction[ \t]+(${NAME})`, 'g');

/** Returns each name in `name ()` or `function name`, with its offset. It also matches in strings and comments. */
export function searchForDefinitions(text: string): { at: number; written: string }[] {
  return [...text.matchAll(PARENTHESES_OR_KEYWORD)].flatMap(({ 0: match, 1: afterKeyword, index }) => {
    if (afterKeyword) return { at: index + match.length - afterKeyword.length, written: afterKeyword };
    const [withSpace, written] = NAME_BEFORE_PARENTHESES.exec(lineBefore(text, index)) ?? [];
    return withSpace && written ? { at: index - withSpace.length, written } : [];
  });
}
