/** Updates suppressions files for `--suppress-all` and `--prune-suppressions`. */
import { relative } from '../../../runner/text/paths.js';
import { plural } from '../../../runner/text/plural.js';
import { visible } from '../../../runner/text/visible.js';
import { type Entry, type EntryTable, extendTable } from './entry.js';
import { updateEntries } from './file.js';
import { SuppressionsFinder } from './finder.js';
import type { Suppressions } from './suppressions.js';
import { checkedKeys, keysOfDeletedFiles, neededEntries, type Survey } from './survey.js';

/** The entries that have been collected for one suppressions file from all its scripts. */
interface Tally {
  readonly suppressions: Suppressions;
  /** The entries for all findings. */
  readonly needed: EntryTable;
  /** The entries for the findings that the file suppresses already. */
  readonly covered: EntryTable;
  /** The keys for which `needed` is known to be complete. */
  readonly checked: Set<string>;
}

export interface Update {
  /** Whether to add entries for new findings. */
  readonly suppress: boolean;
  /** Whether to remove the entries of files that no longer exist. */
  readonly prune: boolean;
}

/** Collects the findings of each script, and then updates each suppressions file once. */
export class Recorder {
  private readonly finder = new SuppressionsFinder();
  /** The collected entries, keyed by the path of the suppressions file. */
  private readonly tallies = new Map<string, Tally>();

  /** Collects the entries that a script needs. Throws if the script's suppressions file cannot be read. */
  add(survey: Survey): void {
    const suppressions = this.finder.findOrPlan(survey.scope.script.source.path);
    const empty: Tally = { suppressions, needed: new Map(), covered: new Map(), checked: new Set() };
    const tally = this.tallies.get(suppressions.path) ?? empty;
    this.tallies.set(suppressions.path, tally);
    for (const entries of neededEntries(survey, suppressions)) {
      extendTable(tally.needed, entries);
      extendTable(tally.covered, suppressions.covered(entries));
    }
    for (const key of checkedKeys(survey, suppressions)) tally.checked.add(key);
  }

  /** Writes the files, and returns a message about each. The entries of fixed findings are always removed. */
  write(update: Update): string {
    const messages: string[] = [];
    for (const [path, tally] of this.tallies) {
      if (update.prune) for (const key of keysOfDeletedFiles(tally.suppressions)) tally.checked.add(key);
      updateEntries(path, (table) => {
        let [added, removed, total] = [0, 0, 0];
        for (const key of new Set([...table.keys(), ...tally.needed.keys()])) {
          const before = table.get(key) ?? [];
          const after = updated(before, key, tally, update);
          table.set(key, after);
          added += Math.max(0, after.length - before.length);
          removed += Math.max(0, before.length - after.length);
          total += after.length;
        }
        if (total + removed === 0) return;
        const changes = `${update.suppress ? `${added} added, ` : ''}${removed} removed`;
        messages.push(`${visible(relative('.', path))} has ${plural(total, 'finding')}: ${changes}.\n`);
      });
    }
    return messages.join('') || `There is nothing to ${update.suppress ? 'suppress' : 'prune'}.\n`;
  }
}

/** Returns the entries to store for one key. An entry that is kept gets the commands that its finding hides today. */
function updated(stored: readonly Entry[], key: string, tally: Tally, { suppress }: Update): readonly Entry[] {
  const needed = tally.needed.get(key) ?? [];
  if (needed.length < stored.length && !tally.checked.has(key)) return stored;
  if (suppress) return needed;
  const count = Math.min(stored.length, needed.length);
  const covered = tally.covered.get(key) ?? [];
  // A finding that now hides more commands is reported. Its entry stays as it is, since pruning accepts nothing new.
  return covered.length === count ? covered : stored.slice(0, count);
}
