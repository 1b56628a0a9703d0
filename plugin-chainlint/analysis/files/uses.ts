/** Lists, in source order, the places where a script may read or write a file. */
import { keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { outermostFunctionAt } from '../../script/helpers.js';
import { definitionAt, mentionsOf } from '../../script/mentions.js';
import type { Scope } from '../../script/scope.js';
import { completeScope } from '../../script/complete-scope.js';
import { textOf } from '../../syntax/queries.js';
import { lastUpTo } from '../../syntax/search.js';
import type { AccessKind } from './access.js';
import { locate } from './locate.js';
import { literalMentions, type Mention, patternMentions, relatedMentions } from './mentions.js';

/** A place in the script. A use inside a helper function is listed at each call of that helper, without a path. */
export type Use = Mention;

/** Returns what a use does with the file. Undefined if it is in a comment. This may parse a test body. */
export function kindOfUse(file: ParsedFile, { at, path }: Use): AccessKind | undefined {
  if (path === undefined) return 'unknown';
  const { access, isComment } = locate(file, at);
  return isComment ? undefined : (access?.kind ?? 'unknown');
}

/** Returns the index of the first use after an offset. */
export function firstUseAfter(uses: readonly Use[], offset: number): number {
  return lastUpTo(uses, offset, ({ at }) => at) + 1;
}

/** Returns all uses of the files with this name, in any directory. Undefined if some of the script's code is unknown. */
export function usesOf(code: { file: ParsedFile; scope: Scope }, name: string): readonly Use[] | undefined {
  const scope = completeScope(code);
  return scope && usesInScope(scope, name);
}

/**
 * Whether all uses of a file are known and `claim` is true of them. Adding a use must never make the claim true,
 * because it is first tried on the uses that the script spells out. That saves most searches of the sourced files.
 */
export function isTrueOfUses(
  code: { file: ParsedFile; scope: Scope },
  name: string,
  claim: (uses: readonly Use[]) => boolean,
): boolean {
  if (code.file !== code.scope.script || !claim(usesOutsideFunctions(code.file, name))) return false;
  const uses = usesOf(code, name);
  return uses !== undefined && claim(uses);
}

/** Whether it is certain that nothing reads or writes a file between two offsets in the script. */
export function isUnusedBetween(
  code: { file: ParsedFile; scope: Scope },
  name: string,
  from: number,
  to: number,
): boolean {
  return isTrueOfUses(code, name, (uses) =>
    uses.slice(firstUseAfter(uses, from), firstUseAfter(uses, to - 1)).every((use) => !kindOfUse(code.file, use)),
  );
}

const usesOutsideFunctions = keyedFact((file: ParsedFile, name: string): Use[] =>
  literalMentions(file, name).filter(({ at }) => !outermostFunctionAt(file.tree, at)),
);

/** Returns the mentions in a sourced file. A library's messages often contain words such as "expected". */
const mentionsOutsideMessages = keyedFact((file: ParsedFile, name: string): Mention[] =>
  literalMentions(file, name).filter(({ at }) => {
    if (!outermostFunctionAt(file.tree, at)) return true;
    const { access, isComment } = locate(file, at);
    const info = access?.kind === 'text' ? access.invocation?.info : undefined;
    return !isComment && !info?.printsArguments && info?.leaves !== 'script';
  }),
);

/** Undefined if a test in a sourced file uses the name, because its order among the script's tests is not tracked. */
const usesInScope = keyedFact(({ script, members }: Scope, name: string): Use[] | undefined => {
  const uses: Use[] = [];
  const helpers = new Set<string>();
  let isUsedElsewhere = false;
  const add = (file: ParsedFile, mention: Mention): void => {
    const helper = outermostFunctionAt(file.tree, mention.at);
    if (helper) helpers.add(textOf(file.tree.text, helper.name));
    else if (file === script) uses.push(mention);
    else isUsedElsewhere ||= definitionAt(file, mention.at) !== undefined;
  };
  for (const { file } of members) {
    const patterns = patternMentions(file, name);
    if (!patterns) return undefined;
    const named =
      file === script
        ? [...literalMentions(file, name), ...relatedMentions(file, name)]
        : mentionsOutsideMessages(file, name);
    for (const mention of [...named, ...patterns]) add(file, mention);
  }
  // The set grows during the loop, so this also finds the callers of the callers.
  for (const helper of helpers)
    for (const { file } of members) for (const at of mentionsOf(file, helper)) add(file, { at, path: undefined });
  if (isUsedElsewhere) return undefined;
  // One word may be found in more than one way. The first entry for it is the most precise.
  return uses.sort((a, b) => a.at - b.at).filter(({ at }, index) => at !== uses[index - 1]?.at);
});
