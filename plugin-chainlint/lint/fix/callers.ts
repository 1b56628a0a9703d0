/** Finds the code that receives the status of a function, or of a whole tree. */
import type { ScriptCode } from '../../script/code.js';
import { fact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { mayCompleteName, referencesTo } from '../../script/symbols/calls.js';
import type { Call, FunctionDefinition } from '../../syntax/tree.js';

export interface Caller {
  readonly code: ScriptCode;
  readonly call: Call;
}

/** Returns every call of a function, or undefined if there may be others, as after `test_must_fail name`. */
export function callersOf({ file: own, scope }: ScriptCode, name: string): Caller[] | undefined {
  const callers: Caller[] = [];
  // While a file is being fixed, the scope still has its original version.
  const others = scope.members.map(({ file }) => file).filter(({ source }) => source.path !== own.source.path);
  for (const file of [own, ...others]) {
    if (mayCompleteName(file, name)) return undefined;
    for (const reference of referencesTo(file, name)) {
      if (reference.kind !== 'call') return undefined;
      callers.push({ code: { ...reference.code, scope }, call: reference.command });
    }
  }
  const isScript = own.source.path === scope.script.source.path && own.definitions.length > 0;
  return callers.length > 0 || isScript ? callers : undefined;
}

/** Returns the test or the function whose body is this tree. Undefined for a prerequisite and for a whole file. */
export function ownerOf({ file, tree, decoded }: ScriptCode): FunctionDefinition | 'test' | undefined {
  return tree === file.tree ? undefined : ownersByStart(file).get(decoded.start);
}

const ownersByStart = fact(({ definitions, tree }: ParsedFile): ReadonlyMap<number, FunctionDefinition | 'test'> => {
  const owners = new Map<number, FunctionDefinition | 'test'>(definitions.map(({ body }) => [body.start, 'test']));
  for (const each of tree.functions)
    if ('lists' in each.body && each.body.lists[0]) owners.set(each.body.lists[0].start, each);
  return owners;
});
