/** `--suppress-all` and `--prune-suppressions`. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { relative } from '../../../runner/text/paths.js';
import type { FileFinding } from '../check/finding.js';
import { counted } from '../output/format.js';
import { visible } from '../../../runner/text/visible.js';
import { type Entry, fieldsOf, pathOfField } from './entry.js';
import { type Counts, countsOf, updateEntries } from './file.js';
import { SuppressionsFinder } from './finder.js';

/** What was found in one script and the files that it sources. */
export interface Survey {
  readonly findings: readonly FileFinding[];
  /** What only the exit-117 check would fail. It may overlap with `findings`. */
  readonly leaks: readonly FileFinding[];
  /** The files that were checked from end to end. */
  readonly checked: readonly string[];
  /** Whether such an entry of those files would have been found again, had it not been mended. */
  lookedFor(rule: string, code: string): boolean;
}

interface Tally {
  readonly found: Counts;
  readonly checked: Map<string, Survey['lookedFor']>;
}

/** Gathers what today's findings are, and then brings each suppressions file up to date with them. */
export class Recorder {
  private readonly finder = new SuppressionsFinder();
  /** By the path of the suppressions file. */
  private readonly tallies = new Map<string, Tally>();

  add(script: string, { findings, leaks, checked, lookedFor }: Survey): void {
    const suppressions = this.finder.findOrPlan(script);
    const tally = this.tallies.get(suppressions.path) ?? { found: new Map(), checked: new Map() };
    this.tallies.set(suppressions.path, tally);
    // Each script that sources a file finds that file's flaws again.
    for (const each of [findings, leaks])
      for (const [entry, count] of countsOf(each.map((finding) => suppressions.entryOf(finding))))
        tally.found.set(entry, Math.max(count, tally.found.get(entry) ?? 0));
    for (const file of checked) tally.checked.set(suppressions.nameOf(file), lookedFor);
  }

  /** What has been mended is dropped either way. Gives the words to say. */
  write({ suppress, prune }: { suppress: boolean; prune: boolean }): string {
    const lines: string[] = [];
    for (const [path, { found, checked }] of this.tallies) {
      const isMended = (entry: Entry): boolean => {
        const { file, rule, code } = fieldsOf(entry);
        return checked.get(file)?.(rule, code) ?? (prune && !existsSync(join(dirname(path), pathOfField(file))));
      };
      updateEntries(path, (counts) => {
        let [added, dropped, total] = [0, 0, 0];
        for (const entry of new Set([...counts.keys(), ...found.keys()])) {
          const [had, now] = [counts.get(entry) ?? 0, found.get(entry) ?? 0];
          const count = (now > had ? suppress : now < had && isMended(entry)) ? now : had;
          counts.set(entry, count);
          added += Math.max(0, count - had);
          dropped += Math.max(0, had - count);
          total += count;
        }
        if (total + dropped === 0) return;
        const changes = `${suppress ? `${added} added, ` : ''}${dropped} dropped`;
        lines.push(`${visible(relative('.', path))} holds ${counted(total, 'finding')}: ${changes}.\n`);
      });
    }
    return lines.join('') || `There is nothing to ${suppress ? 'suppress' : 'prune'}.\n`;
  }
}
