import type { Host, SummaryEntry } from '../../../runner/command.js';
import type { Format, Totals } from '../output/format.js';
import { UnreadCode } from '../../../runner/text/unread-code.js';
import { UnusedSuppressions } from '../../../runner/text/unused-suppressions.js';
import { visible } from '../../../runner/text/visible.js';
import type { ScriptResult } from './linter.js';

/** Prints results as they arrive, each file only once, and keeps the totals. */
export class Report {
  readonly totals: Totals = {
    scripts: 0,
    sourced: 0,
    definitions: 0,
    errors: 0,
    warnings: 0,
    suppressed: 0,
    refusals: [],
  };
  readonly summary: SummaryEntry[] = [];
  readonly unusedSuppressions = new UnusedSuppressions();
  private readonly unreadCode = new UnreadCode();
  private readonly format: Format;
  private readonly host: Host;
  private readonly shown: Set<string>;
  private separator = '';

  /**
   * Starts a report. `named` are the absolute paths of the scripts to lint. Each is shown as a script, even if an
   * earlier one sources it.
   */
  constructor(format: Format, host: Host, named: Iterable<string>) {
    this.format = format;
    this.host = host;
    this.shown = new Set(named);
    this.write(format.head);
  }

  add(result: ScriptResult): void {
    const { totals } = this;
    if (result.kind === 'refused') {
      if (totals.refusals.includes(result.reason)) return;
      totals.refusals.push(result.reason);
      return this.host.writeError(`shtest: ${visible(result.reason)}\n`);
    }
    totals.scripts++;
    this.unusedSuppressions.add(result.unusedSuppressions);
    this.unreadCode.add(result.path, result.unreadCode);
    for (const { sourced, definitions, errors, warnings, suppressed, text } of result.files) {
      if (sourced !== undefined) {
        if (this.shown.has(sourced)) continue;
        this.shown.add(sourced);
        totals.sourced++;
      }
      totals.definitions += definitions;
      totals.errors += errors;
      totals.warnings += warnings;
      totals.suppressed += suppressed;
      if (text === '') continue;
      this.write(this.separator + text);
      for (const entry of this.format.summarise?.(text) ?? []) this.summary.push(entry);
      this.separator = this.format.separator ?? '';
    }
  }

  end(): void {
    this.write(this.format.tail?.(this.totals, this.host.version));
    const warning = this.format.warning?.(this.totals);
    if (warning) this.host.writeError(`shtest: ${warning}\n`);
    const unread = this.unreadCode.describe();
    if (unread) this.host.writeError(`${visible(unread)}.\n`);
  }

  private write(bytes: string | undefined): void {
    if (bytes) this.host.write(Buffer.from(bytes, 'latin1'));
  }
}
