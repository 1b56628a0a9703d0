import { shortPath } from '../../text/paths.js';
import {
  type Diagnostics,
  isFailure,
  type PlannedScript,
  type Result,
  type RunEvent,
  type Verdict,
} from '../../report/events.js';
import type { Settings } from '../job.js';

/** Numbers and counts one script's results, and emits an event for each. */
export class Results {
  count = 0;
  broken = false;
  failed = false;
  /** How many of them `--run` left out. */
  unselected = 0;

  constructor(
    private readonly script: PlannedScript,
    private readonly settings: Settings,
    private readonly emit: (event: RunEvent) => void,
    /** The trash directory, if there is one to keep. */
    private readonly trash: () => string | undefined,
  ) {}

  /** Records the result of the next test. */
  add(title: string, verdict: Verdict, ms: number, broken = false): void {
    this.record({ title, verdict, ms, broken }, this.count + 1);
  }

  /** Records a failure that belongs to no test. */
  fail(title: string, diagnostics: Diagnostics): void {
    this.record({ title, verdict: { kind: 'fail', diagnostics }, ms: 0, broken: true }, undefined);
  }

  warn(warning: Diagnostics): void {
    this.emit({ kind: 'warning', script: this.script, warning });
  }

  private record({ title, verdict, ms, broken }: Omit<Result, 'number'>, test: number | undefined): void {
    this.failed ||= isFailure(verdict);
    if (verdict.kind === 'skip' && verdict.reason === '--run') this.unselected++;
    this.broken ||= broken ?? false;
    const result = {
      number: ++this.count,
      title,
      verdict: isFailure(verdict) ? this.withPointers(verdict, test) : verdict,
      ms,
      broken,
    };
    this.emit({ kind: 'result', script: this.script, result });
  }

  private withPointers(
    { kind, diagnostics }: Extract<Verdict, { diagnostics: Diagnostics }>,
    test: number | undefined,
  ): Verdict {
    const trash = this.trash();
    return {
      kind,
      diagnostics: {
        ...diagnostics,
        trash: trash && shortPath(trash),
        rerun: this.settings.rerun(this.script.path, test),
      },
    };
  }
}
