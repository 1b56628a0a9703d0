/** Finds commands that are run only for their status, in a test body or in a helper that tests use as an assertion. */
import type { ScriptCode } from '../../script/code.js';
import { keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { referencesTo } from '../../script/symbols/calls.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, FunctionDefinition } from '../../syntax/tree.js';
import { type ExpectedStatus, expectedStatus, failureOf } from './failure-effect.js';
import { isOutputUsed } from './streams.js';

/** Returns the status that a test wants of a call, or undefined if the call may be run for its output. */
export function assertedStatus(code: ScriptCode, call: Call): ExpectedStatus | undefined {
  const { tree, file } = code;
  const { expected, obstacle, inFunction } = failureOf(code, call);
  // A helper's command that is on a line of its own, and is not the last, may only print something for the log.
  const isDiscarded = obstacle?.kind === 'missing-and' && !obstacle.skipped;
  const helper = tree === file.tree && !isDiscarded ? inFunction : undefined;
  if (isOutputUsed(tree.text, call, helper)) return undefined;
  return !helper || isAssertion(code, helper) ? expected : undefined;
}

/** Returns whether only the tests of its own file call a function, and each needs it to succeed and ignores its output. */
function isAssertion({ file, scope }: ScriptCode, helper: FunctionDefinition): boolean {
  const known = assertionsIn(scope, file);
  const name = textOf(file.tree.text, helper.name);
  const references = referencesTo(file, name);
  const result =
    known.get(name) ??
    (references.length > 0 &&
      references.every(
        (each) =>
          each.kind === 'call' &&
          each.code.definition !== undefined &&
          !isOutputUsed(each.code.tree.text, each.command) &&
          expectedStatus({ tree: each.code.tree, scope }, each.command) === 'success',
      ));
  known.set(name, result);
  return result;
}

const assertionsIn = keyedFact<Scope, ParsedFile, Map<string, boolean>>(() => new Map());
