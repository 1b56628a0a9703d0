/** The entries of one suppressions file, held against findings. */
import { dirname } from 'node:path';
import type { FileFinding } from '../check/finding.js';
import { realPathOf, relative } from '../../../runner/text/paths.js';
import { type Entry, entryOfFinding, fieldOfPath } from './entry.js';
import { type Counts, countsOf } from './file.js';

export interface SplitFindings {
  readonly findings: readonly FileFinding[];
  readonly suppressed: readonly FileFinding[];
}

export class Suppressions {
  /** Absolute. */
  readonly path: string;
  private readonly entries: readonly Entry[];
  private counts: Counts | undefined;
  private readonly fields = new Map<string, string>();

  constructor(path: string, entries: readonly Entry[]) {
    this.path = path;
    this.entries = entries;
  }

  /** What the entries call a file: the same by whatever path, and from whatever directory, it is reached. */
  nameOf(path: string): string {
    const field = this.fields.get(path) ?? fieldOfPath(relative(dirname(this.path), realPathOf(path)));
    this.fields.set(path, field);
    return field;
  }

  /** What a run showed goes under its script, since the tests of other scripts may reach the same helper. */
  entryOf(finding: FileFinding): Entry {
    return entryOfFinding(this.nameOf(finding.observed?.script ?? finding.source.path), finding);
  }

  countOf(entry: Entry): number {
    return (this.counts ??= countsOf(this.entries)).get(entry) ?? 0;
  }

  /** An entry stands for one finding, so one more of the same kind is new. */
  apply(all: readonly FileFinding[]): SplitFindings {
    const findings: FileFinding[] = [];
    const suppressed: FileFinding[] = [];
    const met: Counts = new Map();
    for (const finding of all) {
      const entry = this.entryOf(finding);
      const count = (met.get(entry) ?? 0) + 1;
      met.set(entry, count);
      (count > this.countOf(entry) ? findings : suppressed).push(finding);
    }
    return { findings, suppressed };
  }
}

export function applySuppressions(
  suppressions: Suppressions | undefined,
  findings: readonly FileFinding[],
): SplitFindings {
  return suppressions && findings.length > 0 ? suppressions.apply(findings) : { findings, suppressed: [] };
}
