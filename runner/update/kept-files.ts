/** Finds expected files that are kept with the suite. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { succeeds } from '../errors.js';
import type { CopiedFile } from '../language/expectations.js';
import type { Job } from '../script/job.js';
import { bytesOf } from '../text/bytes.js';
import { realPathOf, relative } from '../text/paths.js';

const NOT_OF_SUITE = /^(?:\.git|node_modules|trash directory.*|test-results)$/;
/**
 * Matches the names of expected files. Outside the script's own directory, only these may be updated, because any other
 * file could be source code.
 */
const EXPECTED_NAME = /expect|golden|snapshot|\.exp$/;

export class KeptFiles {
  private readonly startedAt = Date.now();
  private readonly byDirectory = new Map<string, string[]>();
  private readonly pathParts = new Map<string, Set<string>>();

  /** Returns the real path of a file if it is in the suite and is older than this run. */
  direct(job: Job, path: string): string | undefined {
    const real = realPathOf(path);
    const own = directoryOf(job);
    const isIn = (top: string): boolean =>
      !relative(top, real)
        .split('/')
        .some((part) => part === '..' || NOT_OF_SUITE.test(part));
    const project = projectOf(own);
    const isOfSuite = isIn(own) || (isIn(project) && EXPECTED_NAME.test(relative(project, real)));
    const stats = isOfSuite ? statSync(real, { throwIfNoEntry: false }) : undefined;
    return stats?.isFile() && stats.ctimeMs <= this.startedAt && real !== realPathOf(job.script.path)
      ? real
      : undefined;
  }

  /** Returns the one kept file that a copy may have come from and that has the copy's content. */
  copied(job: Job, copy: CopiedFile, content: string): string | undefined {
    const directory = directoryOf(job);
    const files = this.byDirectory.get(directory) ?? filesIn(directory);
    this.byDirectory.set(directory, files);
    const [only, second] = files.filter(
      (file) =>
        copy.matches(bytesOf(file)) &&
        statSync(file, { throwIfNoEntry: false })?.size === content.length &&
        readFileSync(file, 'latin1') === content,
    );
    return only && !second ? this.direct(job, only) : undefined;
  }

  /** Returns whether a script or one of its `sourced` files has the name of a kept file and that of its directory. */
  isNamedBy(job: Job, sourced: Iterable<string>, kept: string): boolean {
    const texts = [job.script.path, ...sourced].map((file) => {
      const parts = this.pathParts.get(file) ?? pathPartsIn(file);
      this.pathParts.set(file, parts);
      return parts;
    });
    const has = (part: string): boolean => texts.some((parts) => parts.has(part));
    const directory = basename(dirname(kept));
    return has(`/${basename(kept)}`) && (has(directory) || has(`/${directory}`) || dirname(kept) === directoryOf(job));
  }
}

/** Returns the absolute paths of a script's directory and its project. One as short as `/app` is common in other text. */
export function localDirectories(job: Job): string[] {
  const directory = directoryOf(job);
  return [directory, projectOf(directory)].filter((path) => dirname(path) !== '/');
}

/** Returns the parts of the paths in a file's text, each with the slash before it if there is one. */
function pathPartsIn(file: string): Set<string> {
  let text = '';
  succeeds(() => (text = readFileSync(file, 'utf8')));
  return new Set(text.replace(/["'\\]/g, '').match(/\/?[^\s/<>|;&()=`]+/g));
}

function directoryOf({ script }: Job): string {
  return realPathOf(dirname(script.path));
}

/** Returns the nearest directory with a shtest.yaml or a Git checkout, or else `start`. */
function projectOf(start: string): string {
  for (let directory = start; basename(directory) !== ''; directory = dirname(directory))
    if (['shtest.yaml', '.git'].some((name) => existsSync(join(directory, name)))) return directory;
  return start;
}

function filesIn(directory: string): string[] {
  const files: string[] = [];
  succeeds(() => {
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      const path = join(directory, entry.name);
      if (entry.isFile()) files.push(path);
      else if (entry.isDirectory() && !NOT_OF_SUITE.test(entry.name))
        for (const file of filesIn(path)) files.push(file);
    }
  });
  return files;
}
