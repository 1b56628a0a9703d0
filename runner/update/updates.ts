/** The updates of a whole run: which of them are still wanted, and what the files look like with them. */
import type { Declined, SourceEdit } from '../language/expectations.js';
import type { Location } from '../plugin.js';
import type { UpdateSummary } from '../report/events.js';
import { redactorFor } from '../report/redaction/redactor.js';
import type { Job } from '../script/job.js';
import type { ChangedFile } from '../text/patch.js';
import { where } from '../text/visible.js';

/** A comparison of a script's first run, and the source of its expectation. */
export interface Traced {
  readonly job: Job;
  /** See `Compared.key`. */
  readonly key: string;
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
  readonly actual: string;
  readonly edits: readonly SourceEdit[];
}

export const declined = (reason: string, at?: Location): Declined => ({ kind: 'declined', reason, at });

export class Updates {
  /** The updates that have not been declined. */
  readonly wanted = new Set<Update>();
  private readonly refusals = new Map<string, { at: Location; reason: string }>();

  /** Records why the comparison at `at` is not updated. */
  refuse({ job, at }: Pick<Traced, 'job' | 'at'>, { reason, at: other }: Declined): void {
    const full = redactorFor(job.script.path).text(other ? `${reason} (${where(other)})` : reason);
    this.refusals.set(`${where(at)}: ${full}`, { at, reason: full });
  }

  /** Declines an update, and every other one that needs an edit of the same source. */
  decline(update: Update, why: Declined): void {
    if (!this.wanted.delete(update)) return;
    this.refuse(update, why);
    for (const other of this.wanted)
      if (other.edits.some(({ command }) => update.edits.some((edit) => edit.command === command)))
        this.decline(other, why);
  }

  /** Declines each update that another comparison with the same source does not agree with. */
  declineDisagreements(passed: readonly Traced[]): void {
    const users = new Map<string, (Traced & Partial<Update>)[]>();
    for (const user of [...passed, ...this.wanted])
      for (const source of user.sources)
        users
          .set(source, users.get(source) ?? [])
          .get(source)
          ?.push(user);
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

  summary(written: boolean): UpdateSummary {
    const byPlace = new Map([...this.wanted].map(({ sourceAt }) => [where(sourceAt), sourceAt]));
    const inOrder = (a: Location, b: Location): number => a.file.localeCompare(b.file) || a.line - b.line;
    return {
      written,
      updated: [...byPlace.values()].sort(inOrder),
      declined: [...this.refusals.values()].sort((a, b) => inOrder(a.at, b.at)),
    };
  }
}

/** Returns the content of each file that the updates change, by its real path. */
export function changedFiles(updates: Iterable<Update>): Map<string, ChangedFile> {
  const byFile = new Map<string, Map<string, SourceEdit>>();
  for (const { edits } of updates)
    for (const edit of edits) byFile.set(edit.file, (byFile.get(edit.file) ?? new Map()).set(edit.command, edit));
  return new Map(
    [...byFile].map(([file, byCommand]) => {
      const edits = [...byCommand.values()].sort((a, b) => a.start - b.start);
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
  return (
    a.file === b.file && (a.before !== b.before || (a.command !== b.command && a.start <= b.end && b.start <= a.end))
  );
}
