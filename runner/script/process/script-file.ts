import { readFileSync, statSync } from 'node:fs';
import { reasonOf } from '../../errors.js';
import { bytesIn } from '../../text/bytes.js';
import { ENCODING_MESSAGES, encodingProblem } from '../../text/encoding.js';

export function readScript(path: string): Buffer {
  try {
    // Reading a FIFO would block forever.
    if (!statSync(path).isFile()) throw new Error('it is not a regular file');
    return readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Returns why a shell would misread this file and how to fix it, or undefined if the encoding is fine. */
export function encodingFault(content: Buffer): string | undefined {
  const problem = encodingProblem(bytesIn(content));
  return problem && ENCODING_MESSAGES[problem];
}
