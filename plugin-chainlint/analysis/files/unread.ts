/** Finds the files that a script writes and never reads. */
import { BUILT_IN_FUNCTIONS } from '../../script/built-in.js';
import { codeOfBody, type ScriptCode } from '../../script/code.js';
import { offsetBefore } from '../../script/decoded.js';
import { fact, keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import type { TestDefinition } from '../../script/find.js';
import { outermostFunctionAt } from '../../script/helpers.js';
import { definitionAt } from '../../script/mentions.js';
import { findFunction, type Scope } from '../../script/scope.js';
import { matcherOf } from '../../script/words.js';
import { isWithin, nameOf, pipelineOf, runsUnconditionally, textOf } from '../../syntax/queries.js';
import { lastStarted, lastUpTo } from '../../syntax/search.js';
import type { Command, Tree, Word } from '../../syntax/tree.js';
import { innerInvocation } from '../commands/invocation.js';
import { inputsOf } from '../commands/operands.js';
import { commandInfo } from '../commands/table.js';
import { locate } from './locate.js';
import { literalMentions } from './mentions.js';
import type { NameConvention } from './names.js';
import { alwaysFollows, alwaysPrecedes, alwaysRunsIn, changesDirectory, directoryChanges } from './order.js';
import { modeOf } from './redirects.js';
import { firstUseAfter, isTrueOfUses, kindOfUse, type Use } from './uses.js';
import { onlyEmpties, type Write, writesIn } from './writes.js';

/** How many uses or calls are looked at. With more, the file is assumed to be read. */
const MAX_STEPS = 1000;
/** How many calls after a write the quick check looks at. */
const NEARBY_CALLS = 50;
/** After a write that empties a file, this many bytes are searched for the file's name. */
const NEARBY = 2000;

/** Returns the writes in a test body to files that are named by a convention and that nothing reads afterwards. */
export function unreadWrites(code: ScriptCode, convention: NameConvention): Write[] {
  const { tree, decoded, file, definition, scope } = code;
  if (file !== scope.script || !definition || definition.wrapped) return [];
  return writesIn(tree, convention).filter(
    (write) =>
      !isReadNearby(tree, scope, write) &&
      !preparesForAnother(tree.text, write) &&
      !outermostFunctionAt(tree, write.command.start) &&
      !mayBeReadUnnamed(tree, write.redirect.end, scope, write) &&
      isNeverRead(code, write, offsetBefore(decoded, write.redirect.target.end - 1).offset),
  );
}

/** Like `unreadWrites`, for the files that a script writes at its top level for the tests that follow. */
export function unreadWritesBetweenTests(code: ScriptCode, convention: NameConvention): Write[] {
  const { tree, file, scope } = code;
  if (file !== scope.script) return [];
  return writesIn(tree, convention).filter((write) => {
    if (pipelineOf(write.command).list !== tree.root) return false;
    const at = write.redirect.target.end - 1;
    const next = file.definitions[lastStarted(file.definitions, at) + 1];
    if (preparesForAnother(tree.text, write)) return false;
    if (!next || write.command.kind !== 'call' || at >= file.reach || lastTopLevelMove(tree) > at) return false;
    const body = isNeverRead(code, write, at) && codeOfBody(file, next);
    return body && !mayBeReadUnnamed(body.tree, 0, scope, write);
  });
}

/** Returns the offset of the last `cd` between tests. After it, a path may name another file than before. */
const lastTopLevelMove = fact(
  (tree: Tree): number => directoryChanges(tree).findLast(({ list }) => list === tree.root)?.start ?? -1,
);

/** Whether a write only empties the file for a later one, which may be in a branch that never runs. */
function preparesForAnother(text: string, write: Write): boolean {
  return onlyEmpties(text, write) && text.slice(write.command.end, write.command.end + NEARBY).includes(write.name);
}

/**
 * Returns whether the next command that names the file, or a helper that is called before it, may read the file. This
 * quick check is enough for most writes.
 */
function isReadNearby(tree: Tree, scope: Scope, { name, command }: Write): boolean {
  const { text, calls } = tree;
  const first = lastUpTo(calls, command.end, ({ end }) => end) + 1;
  const isName = ({ start, end }: Word): boolean => end - start === name.length && text.startsWith(name, start);
  let index = first;
  for (let call; (call = calls[index]) && index < first + NEARBY_CALLS; index++) {
    if (call.words.some(isName) && commandInfo(nameOf(text, call))?.operands !== 'remove') return true;
    const next = call.redirects.find(({ target }) => isName(target));
    if (!next) continue;
    if (modeOf(text, next) !== 'overwrite') return true;
    break;
  }
  return calls.slice(first, index + 1).some((call) => namesFile(scope, nameOf(text, call), name));
}

/** Whether a function of the script or of a sourced file names a file as something other than text. */
function namesFile({ members }: Scope, helper: string, name: string): boolean {
  return members.some(({ file }) => file.tree.functionsByName.has(helper) && functionsNaming(file, name).has(helper));
}

const functionsNaming = keyedFact((file: ParsedFile, name: string): Set<string> => {
  const helpers = new Set<string>();
  for (const use of literalMentions(file, name)) {
    const helper = outermostFunctionAt(file.tree, use.at);
    if (helper && (kindOfUse(file, use) ?? 'text') !== 'text') helpers.add(textOf(file.tree.text, helper.name));
  }
  // The set grows during the loop, so this also finds the callers of the callers.
  for (const helper of helpers)
    for (const { start } of file.callsByName.get(helper) ?? []) {
      const caller = outermostFunctionAt(file.tree, start);
      if (caller) helpers.add(textOf(file.tree.text, caller.name));
    }
  return helpers;
});

const CHECKER_NAME = /check|cmp|compar|verif|assert/;

/** Whether a command after `from` may read the file without naming it: by a glob, with its directory, or on its own. */
function mayBeReadUnnamed({ text, calls }: Tree, from: number, scope: Scope, { path, name }: Write): boolean {
  const directories = ['.', '-A', ...path.split('/').slice(0, -1)];
  const includesFile = (word: Word, previous: Word | undefined): boolean => {
    const written = textOf(text, word);
    if (!previous || textOf(text, previous) === '-C') return false;
    if (word.parts.length === 0 && /[*?]/.test(written)) return matcherOf(written.replace(/.*\//, ''))(name);
    return directories.includes(written.replace(/\/\.?$/, ''));
  };
  const first = lastUpTo(calls, from, ({ end }) => end) + 1;
  if (calls.length - first > MAX_STEPS) return true;
  return calls.slice(first).some((call) => {
    const called = nameOf(text, call);
    const info = commandInfo(called);
    if (info && (info.operands === 'remove' || changesDirectory(info))) return false;
    const invocation = innerInvocation(text, call);
    if (invocation.info.operands === 'search' && inputsOf(invocation).source === 'directory') return true;
    // A build tool picks its inputs by their suffixes.
    if (info?.otherFiles === 'builds' && name.includes('.')) return true;
    const isKnown = info ?? (BUILT_IN_FUNCTIONS.includes(called) || findFunction(scope, called));
    if (!isKnown && CHECKER_NAME.test(called)) return true;
    return call.words.some((word, index) => includesFile(word, call.words[index - 1]));
  });
}

/**
 * Returns whether it is certain that nothing reads what `write` wrote. `at` is the offset of the write in the script.
 */
function isNeverRead(code: ScriptCode, write: Write, at: number): boolean {
  return isTrueOfUses(
    code,
    write.name,
    (uses) => isUnreadInOrder(code, write, at, uses) && !isNameSaved(code.file, uses),
  );
}

/** Whether the file is overwritten, or the script ends, before any use that may read it. */
function isUnreadInOrder(code: ScriptCode, write: Write, at: number, uses: readonly Use[]): boolean {
  const { file, definition } = code;
  // In a loop, a command before the write may run after it.
  const inLoop = isWithin(pipelineOf(write.command).list, 'loop');
  const first = firstUseAfter(uses, definition && inLoop ? definition.start : at);
  const afterTest = firstUseAfter(uses, definition?.end ?? at);
  const isOverwrittenBy = (use: Use): boolean => {
    const { tree, access } = locate(file, use.at);
    const writer = locate(file, at).access?.command;
    return use.path === write.path && !!access && !!writer && alwaysFollows(tree, writer, access.command);
  };
  for (const use of uses.slice(first, Math.min(afterTest, first + MAX_STEPS))) {
    const kind = kindOfUse(file, use);
    if (!kind || kind === 'remove' || (use.at <= at && (kind === 'overwrite' || kind === 'append'))) continue;
    // After a later `>>`, only that write is reported.
    if (kind !== 'overwrite') return false;
    if (isOverwrittenBy(use)) return true;
  }
  if (afterTest > first + MAX_STEPS || outermostFunctionAt(file.tree, at)) return false;
  return isUnreadByOtherTests(code, write, uses, afterTest);
}

/** Returns whether no other test can read what `write` wrote. `next` is the index of the first use after its test. */
function isUnreadByOtherTests(
  { tree, file, definition }: ScriptCode,
  write: Write,
  uses: readonly Use[],
  next: number,
): boolean {
  const list = definition?.call.list ?? file.tree.root;
  const testsRepeat = isWithin(list, 'loop');
  const canBeOverwritten = !testsRepeat && (!definition || directoryChanges(tree).length === 0);
  /** The last overwrite that may or may not replace the file. A use that is sure to follow it reads the new file. */
  let overwrite: Use | undefined;
  for (let index = testsRepeat ? 0 : next, steps = 0, use; (use = uses[index]); index++) {
    if (++steps > MAX_STEPS) return false;
    const kind = kindOfUse(file, use);
    if (!kind || kind === 'remove') continue;
    if (kind === 'overwrite') {
      const test = definitionAt(file, use.at);
      if (
        canBeOverwritten &&
        use.path === write.path &&
        (!test || test.call.list === list) &&
        alwaysRuns(file, test, use)
      )
        return true;
      overwrite = use;
    } else if (!overwrite || !usesNewFile(file, overwrite, use)) return false;
  }
  return true;
}

/** Whether a use is certain to run, in the directory where its test starts. */
function alwaysRuns(file: ParsedFile, test: TestDefinition | undefined, { at }: Use): boolean {
  const { tree, access } = locate(file, at);
  if (!access) return false;
  if (!test) return runsUnconditionally(access.command);
  return !test.prerequisites && directoryChanges(tree).length === 0 && alwaysRunsIn(tree, tree.root, access.command);
}

/** Whether `use` is certain to find the file that `overwrite` has made earlier in the same test. */
function usesNewFile(file: ParsedFile, overwrite: Use, use: Use): boolean {
  const [first, second] = [locate(file, overwrite.at), locate(file, use.at)];
  if (first.tree !== second.tree || first.tree === file.tree || (use.path ?? overwrite.path) !== overwrite.path)
    return false;
  return !!first.access && !!second.access && alwaysPrecedes(first.tree, first.access.command, second.access.command);
}

/** Whether any use saves the name for later, so that the order of the uses says nothing. */
const isNameSaved = keyedFact((file: ParsedFile, uses: readonly Use[]): boolean =>
  uses.some((use) => savesName(file, use)),
);

function savesName(file: ParsedFile, use: Use): boolean {
  const kind = kindOfUse(file, use);
  if (!kind || kind === 'overwrite' || kind === 'append' || kind === 'remove') return false;
  const { tree, access } = locate(file, use.at);
  // A here-doc may become a script, and a function that a test defines may be called by any later test.
  if (!access) return !locate(file, use.at).isComment;
  if (outermostFunctionAt(tree, access.command.start)) return true;
  if (use.path === undefined || access.redirect) return false;
  const { command, word, invocation } = access;
  if (command.kind === 'for' || textOf(tree.text, word).includes('=') || isConfiguration(tree.text, command))
    return true;
  const info = invocation?.info;
  return (
    (info?.runs?.kind === 'code' && info.runs.when === 'later') ||
    info?.operands === 'link' ||
    info?.printsArguments === true
  );
}

/**
 * Returns whether a command is like `git config` or `test_config`, which tell a program about a file that it uses
 * later.
 */
function isConfiguration(text: string, command: Command): boolean {
  return command.kind === 'call' && command.words.some((word) => /(?:^|[_-])config$/.test(textOf(text, word)));
}
