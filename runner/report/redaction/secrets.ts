/** A collection of secret values, which can be searched for in a text. */
import { bytesOf } from '../../text/bytes.js';
import { type Match, Matcher } from './matcher.js';
import { isSecretVariable, isShort, mayBeSecret } from './variables.js';

/** A piece of a secret is hidden if it has this many characters, since output is often cut or split. */
export const PIECE = 8;
/**
 * Returns the equivalent of `PIECE` for an inherited value whose name does not look secret. It is larger for prose and
 * URLs, which share long pieces with ordinary output.
 */
const inheritedPiece = (value: string): number => (/ |:\/\//.test(value) ? 16 : 12);

/** The password in `scheme://user:password@host`. */
export const URL_PASSWORD = /(?<=:\/\/[^\s/:]{0,200}:)[^\s/]+(?=@)/g;

export class Secrets {
  private readonly matcher = new Matcher();
  private readonly valuesByName = new Map<string, Set<string>>();

  /** Adds a variable's value if its name looks secret, and the password of any URL in it. */
  addVariable(name: string, value: string): void {
    if (value.includes('://')) for (const [password] of value.matchAll(URL_PASSWORD)) this.addValue(password);
    if (this.valuesByName.get(name)?.has(value) || !isSecretVariable(name, value)) return;
    this.valuesByName.set(name, (this.valuesByName.get(name) ?? new Set<string>()).add(value));
    for (const part of withLines(value)) this.addValue(part);
  }

  /** Adds a variable from the caller's environment, where any long value may be a secret. */
  addInherited(name: string, value: string): void {
    this.addVariable(name, value);
    for (const part of withLines(value).filter((part) => mayBeSecret(name, part)))
      for (const form of new Set([part, bytesOf(part)])) this.matcher.add(form, inheritedPiece(part));
  }

  /** Returns the secret values that a variable has had, including those that are too short to search for. */
  valuesOf(name: string): string[] {
    return [...(this.valuesByName.get(name) ?? [])];
  }

  find(text: string): Match[] {
    return this.matcher.find(text);
  }

  private addValue(value: string): void {
    if (!isShort(value)) for (const form of encodingsOf(value)) this.matcher.add(form, PIECE);
  }
}

/** Returns a value and each of its lines, since a diff or a log puts other text between them. */
function withLines(value: string): string[] {
  return [...new Set([value, ...value.split(/\r?\n/)])];
}

/** Returns the forms in which programs print a value: as text, as bytes, in JSON, in a URL and in Base64. */
function encodingsOf(value: string): Set<string> {
  const bytes = Buffer.from(value);
  const percentEncoded = bytesOf(value).replace(
    /[^\w.~-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
  // Base64 works in groups of three bytes, and the value can start anywhere in a group.
  const base64 = [0, 1, 2]
    .map((skipped) => bytes.toString('base64', skipped, bytes.length - ((bytes.length - skipped) % 3)))
    .filter((form) => form.length >= PIECE);
  return new Set([value, bytesOf(value), JSON.stringify(value), percentEncoded, ...base64]);
}
