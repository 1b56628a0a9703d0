/** Finds command substitutions, and the one whose exit status a command takes. */
import type { Call, Part, Substitution, Word } from '../../syntax/tree.js';

/** Returns the substitutions in some words, in order. Those inside another substitution are left out. */
export function substitutionsIn(words: readonly Pick<Word, 'parts'>[]): Substitution[] {
  const inPart = (part: Part): Substitution[] =>
    part.kind === 'substitution' ? [part] : 'parts' in part ? part.parts.flatMap(inPart) : [];
  return words.flatMap(({ parts }) => parts.flatMap(inPart));
}

/** Returns the substitution that gives a call its status. That is the last one, if the call has only assignments. */
export function statusSubstitution({ words, assignments }: Call): Substitution | undefined {
  return words.length === 0 ? substitutionsIn(assignments).at(-1) : undefined;
}

/** Returns whether a substitution is `<(…)` or `>(…)`. */
export function isProcessSubstitution(text: string, { start }: Substitution): boolean {
  return text[start] === '<' || text[start] === '>';
}
