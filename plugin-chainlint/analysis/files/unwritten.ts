/** Whether anything can have written a file by the time a test reads it. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { codeOfBody, codeOfFile, type ScriptCode } from '../../script/code.js';
import { HOLE, offsetBefore } from '../../script/decoded.js';
import { fact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { TEST_FUNCTIONS, type TestDefinition } from '../../script/find.js';
import { literalOf } from '../../script/words.js';
import { NameMap } from '../../syntax/name-map.js';
import { pipelineOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { Call, Tree, Word } from '../../syntax/tree.js';
import type { CommandInfo } from '../commands/info.js';
import { ANY_WRAPPER, innerInvocation, type Invocation } from '../commands/invocation.js';
import { hasOption } from '../commands/options.js';
import { commandsWhere } from '../commands/table.js';
import { locate } from './locate.js';
import { changesDirectory } from './order.js';
import { firstUseAfter, isTrueOfUses, kindOfUse, type Use } from './uses.js';
import { callsBefore, callsEndingIn, MAX_CALLS_BEFORE } from './writes.js';

/** How many uses or tests are looked at. With more, the file is assumed to be written. */
const MAX_STEPS = 100;

/** Whether it is certain that no code of the script has written the file that `word`, a word of `call`, names. */
export function isNeverWritten(code: ScriptCode, call: Call, word: Word, name: string): boolean {
  const { tree, decoded, file, definition } = code;
  if (!definition) return false;
  // In a loop or a function, a command after the call may run before it.
  const inOrder = !definition.call.list.parent;
  const end = call.list.parent ? definition.end : offsetBefore(decoded, word.start).offset;
  const noneWrites = (uses: readonly Use[]): boolean => {
    const count = inOrder ? firstUseAfter(uses, end) : uses.length;
    return count < MAX_STEPS && uses.slice(0, count).every((use) => worksWithoutFile(file, use));
  };
  return (
    isTrueOfUses(code, name, noneWrites) &&
    !callsBefore(tree, call).some((earlier) => mayWriteUnnamed(tree.text, invocationOf(tree, earlier), name))
  );
}

/** Returns whether a use neither writes the file nor fails if the file is missing. */
function worksWithoutFile(file: ParsedFile, use: Use): boolean {
  const kind = kindOfUse(file, use);
  if (kind === undefined || kind === 'remove') return true;
  if (kind !== 'read' && kind !== 'text') return false;
  const { tree, access } = locate(file, use.at);
  return access?.command.kind === 'call' && negativeCheck(tree.text, access.command) !== undefined;
}

const FAILING_ON_MISSING_FILE = new NameMap(commandsWhere(failsOnMissingFile).map((name) => [name, true]));

/** Returns the search or comparison that a call runs, if the call succeeds only when that command fails. */
export function negativeCheck(text: ByteString, call: Call): Invocation | undefined {
  // Most negated calls name no such command, and need not be parsed.
  if (!call.words.some((word) => FAILING_ON_MISSING_FILE.get(text, word))) return undefined;
  const invocation = innerInvocation(text, call, ANY_WRAPPER);
  const { info, wrappers } = invocation;
  if (!failsOnMissingFile(info)) return undefined;
  const statuses = wrappers
    .map(({ runs }) => runs?.kind === 'command' && runs.status)
    .filter((each) => each !== 'same');
  const { negated, commands } = pipelineOf(call);
  if (statuses.length === 0) return negated && commands[0] === call ? invocation : undefined;
  return statuses.length === 1 && statuses[0] === 'inverted' && !negated && commands.length === 1
    ? invocation
    : undefined;
}

/**
 * Returns whether a command is a search or a comparison that fails in the ordinary way if its file is missing.
 * `test_grep` does not count, because it reports a missing file as a usage error, which no `!` can hide.
 */
function failsOnMissingFile({ operands, origin }: CommandInfo): boolean {
  return operands === 'compare' || (operands === 'search' && origin !== 'library');
}

function invocationOf({ text }: Tree, call: Call): Invocation {
  return innerInvocation(text, call, ANY_WRAPPER);
}

/**
 * Returns whether a command may write a file that is not one of its operands: by unpacking an archive, by copying or
 * converting files that it does not name, or through an option such as `-oNAME`.
 */
function mayWriteUnnamed(text: ByteString, invocation: Invocation, name: string): boolean {
  const { info, values } = invocation;
  const makesFiles = info.operands === 'convert' || info.operands === 'copy';
  if (info.otherFiles === 'unpacks' || (makesFiles && hasUnnamedOperands(text, invocation))) return true;
  return values.some((value) => value.startsWith('-') && value.slice('-o'.length) === name);
}

function hasUnnamedOperands(text: ByteString, invocation: Invocation): boolean {
  return (
    hasOption(invocation, 'recursive') || invocation.operands.some((word) => /[*?]/.test(literalOf(text, word) ?? '*'))
  );
}

/** Whether a script may use files that come with the suite: it unpacks or copies files, or goes to another directory. */
export const mayUseFixtures = fact((file: ParsedFile): boolean =>
  [codeOfFile(file), ...file.definitions.map((definition) => codeOfBody(file, definition))].some(
    (code) => !code || code.tree.calls.some((call) => bringsFiles(invocationOf(code.tree, call))),
  ),
);

function bringsFiles(invocation: Invocation): boolean {
  const { info, values } = invocation;
  if (info.operands === 'copy') return hasOption(invocation, 'recursive') || values.some((each) => each.includes('*'));
  return info.otherFiles === 'unpacks' || (changesDirectory(info) && values[1]?.startsWith(HOLE) === true);
}

/** Whether every command that runs before a call touches only the files that it names. */
export function onlyNamedFilesExist({ tree, file, definition }: ScriptCode, call: Call): boolean {
  const count = definition ? lastStarted(file.definitions, definition.start) : -1;
  if (!definition || count < 0 || count >= MAX_STEPS) return false;
  const areKnown = (owner: Tree, calls: readonly Call[]): boolean =>
    calls.length < MAX_CALLS_BEFORE && calls.every((each) => touchesOnlyNamedFiles(invocationOf(owner, each)));
  const isBodyKnown = (test: TestDefinition): boolean => {
    const body = codeOfBody(file, test)?.tree;
    return body !== undefined && areKnown(body, body.calls);
  };
  return (
    areKnown(tree, callsBefore(tree, call)) &&
    areKnown(file.tree, callsBefore(file.tree, definition.call)) &&
    file.definitions.slice(0, count).every(isBodyKnown)
  );
}

/** Returns whether a command between two offsets may write a file that it does not name, as a compiler does. */
export function mayWriteAnyFileIn(tree: Tree, from: number, to: number): boolean {
  return callsEndingIn(tree, from, to).some((call) => !touchesOnlyNamedFiles(invocationOf(tree, call)));
}

/**
 * Returns whether a command uses only the files that it names. True for `.`, because the uses in a sourced file are
 * counted separately.
 */
function touchesOnlyNamedFiles({ name, info }: Invocation): boolean {
  if (name === '' || TEST_FUNCTIONS.includes(name) || info.runs?.kind === 'source') return true;
  if (info.controlsJobs || info.changes?.includes('directory')) return false;
  return info.operands !== undefined && !['program', 'copy', 'link', 'convert'].includes(info.operands);
}
