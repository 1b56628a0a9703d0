/** Finds the calls whose error message a test saves and then looks at. */
import { valueOf } from '../../script/words.js';
import { pipelineOf } from '../../syntax/queries.js';
import type { Call } from '../../syntax/tree.js';
import { innerInvocation } from '../commands/invocation.js';
import { filesReadBy } from '../files/access.js';
import type { ParsedCode } from '../status/calls.js';
import { nextOf } from '../status/chains.js';
import { expectedStatus } from '../status/failure-effect.js';
import { destinationsOf } from '../status/streams.js';

/**
 * Returns whether a call's errors are saved, and the next command must find some text in them, as in
 * `! COMMAND 2>err && grep TEXT err`. Such a test cannot pass on an error that it does not expect.
 */
export function hasExpectedMessage(code: ParsedCode, call: Call): boolean {
  const { text } = code.tree;
  const { stderr } = destinationsOf(text, call);
  const [next] = nextOf(pipelineOf(call))?.commands ?? [];
  if (typeof stderr === 'string' || next?.kind !== 'call') return false;
  const search = innerInvocation(text, next);
  return (
    search.info.operands === 'search' &&
    !search.negated &&
    expectedStatus(code, next) === 'success' &&
    filesReadBy(text, next, search).some((word) => valueOf(text, word) === valueOf(text, stderr.target))
  );
}
