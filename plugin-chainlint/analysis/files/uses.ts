/** Lists, in source order, the places where a script may read or write a file. */
import { keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { outermostFunctionAt } from '../../script/helpers.js';
import { isPartOfLibrary } from '../../script/library.js';
import { definitionAt, mentionsOf } from '../../script/mentions.js';
import type { Scope } from '../../script/scope.js';
import { knownCode } from '../../script/complete-scope.js';
import { textOf } from '../../syntax/queries.js';
import { lastUpTo } from '../../syntax/search.js';
import type { AccessKind } from './access.js';
import { locate } from './locate.js';
import { literalMentions, type Mention, patternMentions, relatedMentions } from './mentions.js';
import { unknownCallsIn } from './unknown-code.js';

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

/** Returns the uses of the files with this name, in any directory, leaving out those by code that lint cannot read. */
export function knownUsesOf(code: { file: ParsedFile; scope: Scope }, name: string): readonly Use[] | undefined {
  const known = knownCode(code);
  return known && usesInScope(known.scope, name);
}

/** Returns the same as `knownUsesOf`, and also each command that may run code which lint cannot read. */
export function usesOf(code: { file: ParsedFile; scope: Scope }, name: string): readonly Use[] | undefined {
  const known = knownCode(code);
  const uses = knownUsesOf(code, name);
  if (!known || !uses || known.unknownLoads.length === 0) return uses;
  const { scope, unknownLoads } = known;
  const calls = scope.members.flatMap(({ file }) =>
    isPartOfLibrary(scope, file) ? [] : unknownCallsIn(scope, file).map((at) => ({ file, at })),
  );
  // A file that the script sources before its first test is taken to only define functions and variables.
  const start = Math.min(uses[0]?.at ?? Infinity, scope.script.definitions[0]?.start ?? Infinity);
  const loads = unknownLoads.filter(
    ({ file, at }) => file !== scope.script || at > start || outermostFunctionAt(file.tree, at),
  );
  return inScriptOrder(scope, [
    ...uses.map((use) => ({ file: scope.script, ...use })),
    ...[...calls, ...loads].map((each) => ({ ...each, path: undefined })),
  ]);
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

/** A mention in the script or in a file that it sources. */
type FileMention = Mention & { readonly file: ParsedFile };

const usesInScope = keyedFact((scope: Scope, name: string): Use[] | undefined => {
  const mentions: FileMention[] = [];
  for (const { file } of scope.members) {
    const patterns = patternMentions(file, name);
    if (!patterns) return undefined;
    const named =
      file === scope.script
        ? [...literalMentions(file, name), ...relatedMentions(file, name)]
        : mentionsOutsideMessages(file, name);
    for (const mention of [...named, ...patterns]) mentions.push({ ...mention, file });
  }
  return inScriptOrder(scope, mentions);
});

/**
 * Turns mentions into uses in the script, by replacing each one in a function with the calls of that function. Returns
 * undefined if one is in a test of a sourced file, because its order among the script's tests is not tracked.
 */
function inScriptOrder({ script, members }: Scope, mentions: readonly FileMention[]): Use[] | undefined {
  const uses: Use[] = [];
  const helpers = new Set<string>();
  let isUsedElsewhere = false;
  const add = ({ file, at, path }: FileMention): void => {
    const helper = outermostFunctionAt(file.tree, at);
    if (helper) helpers.add(textOf(file.tree.text, helper.name));
    else if (file === script) uses.push({ at, path });
    else isUsedElsewhere ||= definitionAt(file, at) !== undefined;
  };
  mentions.forEach(add);
  // The set grows during the loop, so this also finds the callers of the callers.
  for (const helper of helpers)
    for (const { file } of members) for (const at of mentionsOf(file, helper)) add({ file, at, path: undefined });
  if (isUsedElsewhere) return undefined;
  // One word may be found by more than one search. The first entry for it is the most precise.
  return uses.sort((a, b) => a.at - b.at).filter(({ at }, index) => at !== uses[index - 1]?.at);
}
