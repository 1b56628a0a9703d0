/**
 * Protects a directory of the user's that has a trash directory's usual name. An adopted library deletes whatever has
 * that name, and under any other name its tests would run one level deeper, so the directory is moved away for the run.
 */
import { renameSync } from 'node:fs';
import { reasonOf, succeeds } from '../../errors.js';
import { markKept, occupant } from './kept.js';
import { removeTree } from './remove.js';

export interface Displaced {
  /** The usual name. */
  readonly name: string;
  /** Where the user's directory is during the run. */
  readonly saved: string;
  /** Where this run's trash directory goes afterwards, if it is kept. */
  readonly spare: string;
}

/** Frees the name. Throws if it cannot, since the library would then delete the directory. */
export async function displace(name: string, script: string): Promise<Displaced> {
  const saved = firstFreeName(`${name}.saved-`, 1, script, ['none']);
  const spare = firstFreeName(`${name}.run-`, 2, script, ['none', 'own']);
  if (occupant(spare, script) === 'own') await removeTree(spare);
  try {
    renameSync(name, saved);
  } catch (error) {
    const problem = `cannot move ${name} out of the way of the test library, which would delete it`;
    throw new Error(`${problem}: ${reasonOf(error)}; move it yourself, or use --root`, { cause: error });
  }
  return { name, saved, spare };
}

/** Gives the user's directory its name back. */
export function restore({ name, saved, spare }: Displaced, script: string): void {
  if (succeeds(() => renameSync(name, spare))) markKept(spare, script);
  if (occupant(name, script) === 'none') succeeds(() => renameSync(saved, name));
}

function firstFreeName(prefix: string, first: number, script: string, free: readonly string[]): string {
  // A name that cannot be looked up, for example because it is too long, never counts as free. The rename reports that.
  const last = first + 1000;
  let number = first;
  while (number < last && !free.includes(occupant(prefix + number, script))) number++;
  return prefix + number;
}
