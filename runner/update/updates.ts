/** The updates of a whole run: which of them are still wanted, and what the files look like with them. */
import type { Declined, SourceEdit } from '../language/expectations.js';
import type { Location } from '../plugin.js';
import type { Job } from '../script/job.js';
import type { ChangedFile } from '../text/patch.js';

/** A comparison of a script's first run, and the source of its expectation. */
export interface Traced {
  readonly job: Job;
  /** See `Compared.key`. */
  readonly key: string;
  /** The number of its test. */
  readonly test: number;
  readonly at: Location;
  /** Which of the two files is the actual output. */
  readonly actualIndex: 0 | 1;
  /** The commands that wrote the expected file, or the path of the kept file. */
  readonly sources: readonly string[];
  /** The path of the expectation, if it is a file that is kept with the suite. */
  readonly kept: string | undefined;
}

/** The edits that should make one failed comparison pass. Their `file` is a real path. */
export interface Update extends Traced {
  readonly sourceAt: Location;
  /** The content of the two files in the first run. */
  readonly expected: string;
  readonly actual: string;
  /** The literal text of the lines that have new text, split at their expansions. */
  readonly newText: readonly string[];
  readonly edits: readonly SourceEdit[];
}

export const declined = (reason: string, at?: Location): Declined => ({ kind: 'declined', reason, at });

export class Updates {
  /** The updates that have not been declined. */
  readonly wanted = new Set<Update>();

  /** `onDecline` is told about each update that is declined. */
  constructor(private readonly onDecline: (update: Update, why: Declined) => void) {}

  /** Declines an update, and every other one that needs an edit of the same source. */
  decline(update: Update, why: Declined): void {
    if (!this.wanted.delete(update)) return;
    this.onDecline(update, why);
    for (const other of this.wanted)
      if (other.edits.some(({ command }) => update.edits.some((edit) => edit.command === command)))
        this.decline(other, why);
  }

  /** Declines each update that another comparison with the same source does not agree with. */
  declineDisagreements(passed: readonly Traced[]): void {
    const users = new Map<string, (Traced & Partial<Update>)[]>();
    for (const user of [...passed, ...this.wanted])
      for (const source of user.sources) if (!users.get(source)?.push(user)) users.set(source, [user]);
    const all = [...this.wanted];
    for (const update of all)
      for (const edit of update.edits) {
        const opponent =
          users.get(edit.command)?.find(({ edits = [] }) => !edits.some((other) => isSame(edit, other))) ??
          all.find(({ edits }) => edits.some((other) => overlaps(edit, other)));
        if (opponent)
          this.decline(update, declined('several comparisons share this expectation and disagree', update.sourceAt));
      }
  }
}

/** Returns the distinct edits of the updates in file order, by the real path of their file. */
export function editsByFile(updates: Iterable<Update>): Map<string, SourceEdit[]> {
  const distinct = new Map([...updates].flatMap(({ edits }) => edits.map((edit) => [edit.command, edit] as const)));
  const byFile = new Map<string, SourceEdit[]>();
  for (const edit of [...distinct.values()].sort((a, b) => a.start - b.start || a.end - b.end))
    byFile.set(edit.file, [...(byFile.get(edit.file) ?? []), edit]);
  return byFile;
}

/** Returns the content of each file that the updates change, by its real path. */
export function changedFiles(updates: Iterable<Update>): Map<string, ChangedFile> {
  return new Map(
    [...editsByFile(updates)].map(([file, edits]) => {
      const before = edits[0]?.before ?? '';
      const pieces = edits.map(({ start, text }, index) => before.slice(edits[index - 1]?.end ?? 0, start) + text);
      return [file, { before, after: pieces.join('') + before.slice(edits.at(-1)?.end) }];
    }),
  );
}

function isSame(a: SourceEdit, b: SourceEdit): boolean {
  return a.command === b.command && a.start === b.start && a.end === b.end && a.text === b.text;
}

/** Returns whether edits of two different commands cannot both be applied. */
function overlaps(a: SourceEdit, b: SourceEdit): boolean {
  const intersects = (a.start < b.end && b.start < a.end) || (a.start === b.start && a.end === b.end);
  return a.file === b.file && (a.before !== b.before || (a.command !== b.command && intersects));
}
