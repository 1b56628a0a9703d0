/** Matches findings against the entries of one suppressions file. */
import { dirname } from 'node:path';
import { realPathOf, relative } from '../../../runner/text/paths.js';
import type { ParsedFile } from '../../script/file.js';
import type { FileFinding } from '../check/finding.js';
import { type Entry, type EntryTable, fieldOfPath, fieldsOf, keyOfFinding, tableOf, without } from './entry.js';
import { hiddenByFinding } from './hidden-commands.js';

export interface SplitFindings {
  readonly findings: readonly FileFinding[];
  readonly suppressed: readonly FileFinding[];
}

/** The files that some findings are in, such as the members of a scope. */
export type Files = readonly { readonly file: ParsedFile }[];

export class Suppressions {
  private byFile: Map<string, EntryTable> | undefined;
  private readonly fields = new Map<string, string>();

  /** `path` is absolute. */
  constructor(
    readonly path: string,
    private readonly entries: readonly Entry[],
  ) {}

  /** The entries for each file, by the name that `nameOf` gives that file. */
  get tables(): ReadonlyMap<string, EntryTable> {
    if (this.byFile) return this.byFile;
    this.byFile = new Map();
    for (const [key, entries] of tableOf(this.entries)) {
      const { file } = fieldsOf(key);
      this.byFile.set(file, (this.byFile.get(file) ?? new Map<string, readonly Entry[]>()).set(key, entries));
    }
    return this.byFile;
  }

  /** Returns the name that entries use for a file. It does not depend on links or on the working directory. */
  nameOf(path: string): string {
    const field = this.fields.get(path) ?? fieldOfPath(relative(dirname(this.path), realPathOf(path)));
    this.fields.set(path, field);
    return field;
  }

  /**
   * Returns the key of a finding's entry. A finding that was made at run time is listed under its script, because other
   * scripts may call the same helper.
   */
  keyOf(finding: FileFinding): string {
    return keyOfFinding(this.nameOf(finding.observed?.script ?? finding.source.path), finding);
  }

  /** Returns the entry that would suppress a finding. */
  entryOf(finding: FileFinding, files: Files): Entry {
    const file = files.find(({ file }) => file.source === finding.source)?.file;
    return { key: this.keyOf(finding), hidden: file && hiddenByFinding(finding, file) };
  }

  /**
   * Returns those of `found` that the file covers. Each entry of the file covers one finding with its key, and only if
   * the finding hides no command other than those that are listed.
   */
  covered(found: readonly Entry[]): Set<Entry> {
    const covered = new Set<Entry>();
    for (const inTest of groupByTest(found)) this.coverTest(inTest, covered);
    return covered;
  }

  private coverTest(found: readonly Entry[], covered: Set<Entry>): void {
    const table = this.tables.get(fieldsOf(found[0]?.key ?? '').file);
    const unused = new Map(found.map(({ key }) => [key, allowanceOf(table?.get(key) ?? [])]));
    const tryToCover = (entry: Entry, names: string[] | undefined): string[] | undefined => {
      const allowance = unused.get(entry.key);
      if (!allowance?.count || (names && without(entry.hidden ?? [], names).length > 0)) return names;
      allowance.count--;
      covered.add(entry);
      return names && without(names, entry.hidden ?? []);
    };
    for (const entry of found) {
      const allowance = unused.get(entry.key);
      if (allowance) allowance.names = tryToCover(entry, allowance.names);
    }

    // Fixing `a; b; c` to `a && b; c` moves `a` to the finding at `b`. It was hidden before, so it is not new.
    const remaining = found.filter((entry) => !covered.has(entry) && unused.get(entry.key)?.count);
    if (!table || !remaining[0]) return;
    const test = testOf(remaining[0].key);
    let names: string[] | undefined = [...table]
      .filter(([key]) => testOf(key) === test)
      .flatMap(([key, entries]) => (unused.get(key) ?? allowanceOf(entries)).names ?? []);
    for (const entry of remaining) names = tryToCover(entry, names);
  }
}

/** What the entries with one key allow: a number of findings, and the commands that those may hide. */
function allowanceOf(entries: readonly Entry[]): { count: number; names: string[] | undefined } {
  const isLimited = entries.every(({ hidden }) => hidden);
  return { count: entries.length, names: isLimited ? entries.flatMap(({ hidden }) => hidden ?? []) : undefined };
}

function testOf(key: string): string {
  return key.split('\t', 2).join('\t');
}

function groupByTest(entries: readonly Entry[]): Iterable<Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    const group = groups.get(testOf(entry.key));
    if (group) group.push(entry);
    else groups.set(testOf(entry.key), [entry]);
  }
  return groups.values();
}

/** Splits findings into those to report and those that are suppressed. */
export function applySuppressions(
  suppressions: Suppressions | undefined,
  all: readonly FileFinding[],
  files: Files,
): SplitFindings {
  if (!suppressions || all.length === 0) return { findings: all, suppressed: [] };
  const pairs = all.map((finding) => ({ finding, entry: suppressions.entryOf(finding, files) }));
  const covered = suppressions.covered(pairs.map(({ entry }) => entry));
  return {
    findings: pairs.filter(({ entry }) => !covered.has(entry)).map(({ finding }) => finding),
    suppressed: pairs.filter(({ entry }) => covered.has(entry)).map(({ finding }) => finding),
  };
}
