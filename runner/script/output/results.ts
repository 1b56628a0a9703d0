import { shortPath } from '../../text/paths.js';
import { type Diagnostics, isFailure, type Result, type RunEvent, type Verdict } from '../../report/events.js';
import type { Job, ScriptLocation, Settings } from '../job.js';
import { withRealPaths } from './diff-paths.js';

interface Details extends Pick<Result, 'broken' | 'setUp'> {
  /** The location that selects the test. Without one, its rerun command uses its number. */
  readonly location?: ScriptLocation | undefined;
}

/** Numbers and counts one script's results, and emits an event for each. */
export class Results {
  count = 0;
  broken = false;
  failed = false;
  /** How many of them `--run` left out. */
  unselected = 0;

  constructor(
    private readonly job: Pick<Job, 'script' | 'locations'>,
    private readonly settings: Settings,
    private readonly emit: (event: RunEvent) => void,
    /** The trash directory, if there is one to keep. */
    private readonly trash: () => string | undefined,
  ) {}

  /** Records the result of the next test. */
  add(title: string, verdict: Verdict, ms: number, { broken = false, setUp, location }: Details = {}): void {
    this.record({ title, verdict, ms, broken, setUp }, location ? [location] : this.count + 1);
  }

  /** Records a failure that belongs to no test. */
  fail(title: string, diagnostics: Diagnostics): void {
    this.record({ title, verdict: { kind: 'fail', diagnostics }, ms: 0, broken: true }, this.job.locations);
  }

  warn(warning: Diagnostics): void {
    this.emit({ kind: 'warning', script: this.job.script, warning });
  }

  private record(
    { title, verdict, ms, broken, setUp }: Omit<Result, 'number'>,
    test: Parameters<Settings['rerun']>[1],
  ): void {
    this.failed ||= isFailure(verdict);
    if (verdict.kind === 'skip' && verdict.reason === '--run') this.unselected++;
    this.broken ||= broken ?? false;
    const result = {
      number: ++this.count,
      title,
      verdict: isFailure(verdict) ? this.withPointers(verdict, test) : verdict,
      ms,
      broken,
      setUp,
    };
    this.emit({ kind: 'result', script: this.job.script, result });
  }

  private withPointers(
    { kind, diagnostics }: Extract<Verdict, { diagnostics: Diagnostics }>,
    test: Parameters<Settings['rerun']>[1],
  ): Verdict {
    const trash = this.trash();
    return {
      kind,
      diagnostics: {
        ...diagnostics,
        output: trash && diagnostics.output ? withRealPaths(diagnostics.output, trash) : diagnostics.output,
        trash: trash && shortPath(trash),
        rerun: this.settings.rerun(this.job.script.path, test),
      },
    };
  }
}
