import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { hasProc } from './table.js';

export type Environment = Readonly<Record<string, string>>;

/**
 * Separates the variables that would be damaged on their way through the launcher. Node decodes values as UTF-8, and
 * dash drops variables whose names are not valid shell names, such as bash's exported functions.
 */
export function splitEnvironment(env: Environment): { plain: Environment; special: Buffer[] } {
  const entries = Object.entries(env);
  const special = entries.filter(([name, value]) => !/^[A-Za-z_]\w*$/.test(name) || value.includes('\ufffd'));
  const raw = special.length > 0 && hasProc ? readFileSync('/proc/self/environ', 'latin1').split('\0') : [];
  const undecoded = raw.map((entry) => Buffer.from(entry, 'latin1')).filter((entry) => !isUtf8(entry));
  const exact = (entry: string): Buffer => undecoded.find((bytes) => bytes.toString() === entry) ?? Buffer.from(entry);
  return {
    plain: Object.fromEntries(entries.filter((entry) => !special.includes(entry))),
    special: special.map((entry) => exact(entry.join('='))),
  };
}
