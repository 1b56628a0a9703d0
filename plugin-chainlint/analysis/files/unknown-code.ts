/** Finds the commands through which a script may run code that lint cannot read. Such code may use any file. */
import { BUILT_IN_FUNCTIONS } from '../../script/built-in.js';
import { codeOfBody, codeOfFile, type FileCode } from '../../script/code.js';
import { HOLE, offsetBefore } from '../../script/decoded.js';
import { keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { isOnPath } from '../../script/programs.js';
import type { Scope } from '../../script/scope.js';
import { isDefined } from '../../script/symbols/definitions.js';
import { valueOf } from '../../script/words.js';
import type { Call } from '../../syntax/tree.js';
import { ANY_WRAPPER, innerInvocation } from '../commands/invocation.js';
import { commandInfo } from '../commands/table.js';

/** Returns the file offset of each call that may run a function which is not in the scope. */
export const unknownCallsIn = keyedFact((scope: Scope, file: ParsedFile): number[] => [
  ...unknownCalls(scope, codeOfFile(file)),
  ...file.definitions.flatMap((definition) => {
    const body = codeOfBody(file, definition);
    return body ? unknownCalls(scope, body) : definition.start;
  }),
]);

function unknownCalls(scope: Scope, code: FileCode): number[] {
  return code.tree.calls
    .filter((call) => mayCallUnknownFunction(scope, code, call))
    .map(({ start }) => offsetBefore(code.decoded, start).offset);
}

function mayCallUnknownFunction(scope: Scope, { tree: { text } }: FileCode, call: Call): boolean {
  const [word] = innerInvocation(text, call, ANY_WRAPPER).words;
  const name = word && valueOf(text, word);
  if (!name || name.includes('/')) return false;
  if (name.includes(HOLE) || name === 'eval') return true;
  return !commandInfo(name) && !BUILT_IN_FUNCTIONS.includes(name) && !isDefined(scope, name) && !isOnPath(name);
}
