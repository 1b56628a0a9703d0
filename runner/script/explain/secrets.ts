/** Hides secrets among the values of a failed command, before those values are quoted and shortened. */
import { MASK, type Redactor, SHORTEST_PART } from '../../report/redaction/redactor.js';
import { PIECE } from '../../report/redaction/secrets.js';
import { isSecretVariable } from '../../report/redaction/variables.js';
import { decodeByteString } from '../../text/decode.js';
import type { Step } from './path.js';

/** Returns a byte string without its secrets. */
export type Mask = (bytes: string) => string;

/**
 * Tells the redactor about every variable that was recorded with a failure, and returns the mask for the failed
 * command's values and arguments. It also hides what the redactor leaves alone elsewhere (a short value, or one that
 * is written in the script) if the command got that from a secret variable.
 */
export function valueMask(steps: readonly Step[], redactor: Redactor): Mask {
  const used = steps.flatMap(({ site, values }) =>
    site.variables.map((name, index) => ({ name, value: decodeByteString(values?.[index] ?? '') })),
  );
  for (const { name, value } of used) redactor.addVariable(name, value);
  for (const entry of steps.flatMap(({ record }) => record?.environment ?? []))
    redactor.addAssignment(decodeByteString(entry));

  const secrets = used.filter(({ name, value }) => isSecretVariable(name, value)).map(({ value }) => value);
  const isPart = (text: string): boolean => text.length >= SHORTEST_PART && text.length < PIECE;
  return (bytes) => {
    // The command may have cut the value, as `${TOKEN%?}` does, or joined it to other text.
    const word = decodeByteString(bytes);
    if (secrets.some((secret) => secret === word || (isPart(word) && secret.includes(word)))) return MASK;
    return secrets.filter(isPart).reduce((text, part) => text.replaceAll(part, MASK), redactor.values(bytes));
  };
}
