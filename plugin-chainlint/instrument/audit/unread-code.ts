/** Finds the commands that load shell code which lint has not read. Such code may redefine any function. */
import { dirname, join } from 'node:path';
import { readable } from '../../../runner/text/bytes.js';
import { succeeds } from '../../../runner/errors.js';
import { commandInfo } from '../../analysis/commands/table.js';
import { HOLE } from '../../script/decoded.js';
import { type ParsedFile, parseFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import { pathOf } from '../../script/paths.js';
import { isLibraryName, type Member, type Scope } from '../../script/scope.js';
import { readSource } from '../../script/source/read.js';
import { definitionsIn } from '../../script/symbols/definitions.js';
import { valueOf } from '../../script/words.js';
import { enclosingFunction } from '../../syntax/queries.js';
import type { Call, List, Tree, Word } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';

export interface UnreadCode {
  /** When the shell loads it, in the form of `LoadedFunction.order`. Undefined if that may be at any time. */
  readonly order: readonly number[] | undefined;
  /** The functions that it defines. Undefined if it may define any. */
  readonly names?: readonly string[] | undefined;
}

/** Returns the unread code that a script and its sourced files load outside test bodies. The library is trusted. */
export function unreadCodeOf(scope: Scope): UnreadCode[] {
  const collect = ({ file, sourced }: Member, via: readonly number[]): UnreadCode[] => {
    if (via.length > 0 && isPartOfLibrary(scope, file)) return [];
    const includes = file.includes.filter(
      ({ at, target }) => !sourced.some((member) => member.at === at) && !isLibraryName(target?.path ?? ''),
    );
    const calls = file.tree.calls.filter(
      (call) =>
        (includes.some(({ at }) => at === call.start) || evaluatesUnknown(file.tree, call)) && !isInSubshell(call),
    );
    return [
      ...calls.map((call) => ({ order: enclosingFunction(call) ? undefined : [...via, call.start] })),
      ...sourced.flatMap((member) => collect(member, [...via, member.at])),
    ];
  };
  return scope.members.slice(0, 1).flatMap((script) => collect(script, []));
}

/** Returns the unread code that a test body loads. `order` is the position of the test. */
export function unreadCodeInBody(scope: Scope, tree: Tree, order: UnreadCode['order']): UnreadCode[] {
  return tree.calls.flatMap((call) => {
    const path = call.words[1];
    if (!path || isInSubshell(call)) return [];
    if (kindOfCode(tree, call) === 'source') return { order, names: functionsInFile(scope, tree, path) };
    return evaluatesUnknown(tree, call) ? { order } : [];
  });
}

function kindOfCode({ text }: Tree, { words: [name] }: Call): string | undefined {
  const runs = name && commandInfo(valueOf(text, name))?.runs;
  return runs?.kind === 'code' ? runs.when : runs?.kind;
}

/** Returns whether a call is an `eval` of a command's output, or a top-level `eval` of a variable. */
function evaluatesUnknown(tree: Tree, call: Call): boolean {
  const code = call.words[1];
  if (!code || kindOfCode(tree, call) !== 'now' || !valueOf(tree.text, code).startsWith(HOLE)) return false;
  let hasSubstitution = false;
  walk(code, { part: ({ kind }) => (hasSubstitution ||= kind === 'substitution') });
  return hasSubstitution || (valueOf(tree.text, code) === HOLE && !enclosingFunction(call));
}

function isInSubshell(call: Call): boolean {
  for (let list: List | undefined = call.list; list; list = list.parent)
    if (list.role === 'subshell' || list.role === 'substitution') return true;
  return false;
}

/** Returns the functions in a file that a body sources. Undefined if they cannot be known. */
function functionsInFile({ script }: Scope, tree: Tree, word: Word): string[] | undefined {
  // A relative path without a variable leads into the trash directory.
  const target = valueOf(tree.text, word).startsWith(HOLE) ? pathOf(tree, word) : undefined;
  if (target?.base !== 'library') return undefined;
  const files: ParsedFile[] = [];
  succeeds(() => files.push(parseFile(readSource(join(dirname(script.source.path), readable(target.path))), [])));
  const [file] = files;
  return file?.includes.length === 0 ? definitionsIn(file).map(({ name }) => name) : undefined;
}
