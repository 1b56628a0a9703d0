/** Hides the values of environment variables whose names say that they are secret. */
import type { VariableUses } from '../../language.js';

export type Mask = (bytes: string) => string;

const MASK = '***';
const SECRET_WORDS = ['TOKEN', 'SECRET', 'PASSWORD', 'KEY'];
/** A shorter text turns up everywhere by chance. */
const SHORTEST = 4;
/** So much of a secret is masked even without the rest. */
const FRAGMENT = 8;

/** Words are set apart by what is no letter, or as in `apiKey`. */
export function isSecretName(name: string): boolean {
  return name.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/).some((word) => SECRET_WORDS.includes(word.toUpperCase()));
}

/**
 * Gives a function that masks them in a text. `environment` holds `NAME=VALUE` strings. A short value, or what is
 * left of one that was cut, is masked only if its variable is among those `named`.
 */
export function masker(environment: readonly string[], named: ReadonlySet<string>): Mask {
  const secrets = new Set<string>();
  const fragments = new Set<string>();
  for (const entry of environment) {
    const name = entry.slice(0, Math.max(0, entry.indexOf('=')));
    const value = entry.slice(name.length + 1);
    if (!isSecretName(name)) continue;
    const shortest = named.has(name) ? 1 : SHORTEST;
    // The shell may have split it, and a file may hold one of its lines.
    for (const piece of [value, ...value.split(/[ \t\r\n]+/)]) if (piece.length >= shortest) secrets.add(piece);
    if (!named.has(name)) continue;
    for (let at = 0; at + FRAGMENT <= value.length; at++) fragments.add(value.slice(at, at + FRAGMENT));
  }
  return (text) => {
    // Secrets may overlap, so all are found before any is replaced.
    const hidden = new Uint8Array(text.length + 1);
    for (const secret of secrets)
      for (let at = -1; (at = text.indexOf(secret, at + 1)) >= 0;) hidden.fill(1, at, at + secret.length);
    for (let at = 0; fragments.size > 0 && at + FRAGMENT <= text.length; at++)
      if (fragments.has(text.slice(at, at + FRAGMENT))) hidden.fill(1, at, at + FRAGMENT);
    let masked = '';
    let copied = 0;
    for (let at; (at = hidden.indexOf(1, copied)) >= 0; copied = hidden.indexOf(0, at))
      masked += text.slice(copied, at) + MASK;
    return masked + text.slice(copied);
  };
}

/** In source text, where a secret may be given to one command alone and never reach the environment that is seen. */
export function withoutSecretAssignments(source: string, { assigned }: VariableUses): string {
  return assigned
    .filter(({ name, value }) => isSecretName(name) && typeof value === 'string')
    .reduceRight((text, { start, end }) => text.slice(0, start) + MASK + text.slice(end), source);
}
