/** Finds the suppressions file that applies to a script. */
import { existsSync, lstatSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { realPathOf, resolve } from '../../../runner/text/paths.js';
import { FILE_NAME, readEntries } from './file.js';
import { Suppressions } from './suppressions.js';

/** Looks in each directory once, and reads each file once. */
export class SuppressionsFinder {
  private readonly byDirectory = new Map<string, Suppressions | undefined>();
  private readonly asGiven = new Map<string, Suppressions | undefined>();

  /**
   * Returns the nearest file in the script's directory or above it. Throws if that file cannot be read.
   * If there is none and the script has findings, it also looks above the target of a symbolic link.
   */
  find(script: string, hasFindings: boolean): Suppressions | undefined {
    const directory = dirname(script);
    if (!this.asGiven.has(directory)) this.asGiven.set(directory, this.atOrAbove(realPathOf(directory)));
    return this.asGiven.get(directory) ?? (hasFindings ? this.atOrAbove(dirname(realPathOf(script))) : undefined);
  }

  /** Returns the file to record a script's findings in, which may not exist yet. */
  findOrPlan(script: string): Suppressions {
    return this.find(script, true) ?? new Suppressions(join(projectRootOf(script), FILE_NAME), []);
  }

  private atOrAbove(directory: string): Suppressions | undefined {
    if (!this.byDirectory.has(directory)) {
      const path = join(directory, FILE_NAME);
      const parent = dirname(directory);
      if (isThere(path)) this.byDirectory.set(directory, new Suppressions(path, readEntries(path)));
      else this.byDirectory.set(directory, parent === directory ? undefined : this.atOrAbove(parent));
    }
    return this.byDirectory.get(directory);
  }
}

/** Returns whether a path exists. A dangling link counts, so that it is reported rather than ignored. */
function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** Returns the nearest directory at or above the script that is the working directory or the root of a project. */
function projectRootOf(script: string): string {
  const own = realPathOf(dirname(script));
  for (let directory = own; directory !== dirname(directory); directory = dirname(directory)) {
    if (directory === resolve() || ['shtest.yaml', '.git'].some((name) => existsSync(join(directory, name))))
      return directory;
  }
  return own;
}
