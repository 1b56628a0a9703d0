/** What the end of a run says of lint. */
import { resolve } from '../text/paths.js';
import { overlaid } from '../overlay.js';
import type { Plugin } from '../language.js';
import { commandText } from '../text/quote.js';
import { isFailure, type LintSummary, type Reporter, type RunEvent, type WayOn } from '../report/events.js';
import type { Job } from '../script/job.js';
import type { CommandLine } from './arguments.js';
import { asPath, rerunCommand } from './settings.js';

/** A command names the flawed scripts themselves up to this many. */
const FEW = 3;

export class LintTally implements Reporter {
  /** By their place, since several scripts may source one file and a script may be retried. */
  private readonly suppressed = new Set<string>();
  private readonly flawed = new Set<string>();
  private otherFailures = false;
  private failed117 = false;

  constructor(
    private readonly given: CommandLine,
    private readonly self: readonly string[],
  ) {}

  /** The same job, whose plugins tell this tally what they suppress. */
  counting(job: Job): Job {
    return { ...job, plugins: job.plugins.map((plugin) => this.listenTo(plugin)) };
  }

  report(event: RunEvent): void {
    if (event.kind !== 'result' || !isFailure(event.result.verdict)) return;
    const { rule, status } = event.result.verdict.diagnostics;
    // A flawed test whose body failed as well would not pass without lint.
    if (rule === undefined || status) this.otherFailures = true;
    else this.flawed.add(event.script.path);
    this.failed117 ||= rule === 'exit-117';
  }

  summary(): LintSummary {
    const onlyLint = this.flawed.size > 0 && !this.otherFailures;
    return { suppressed: this.suppressed.size, waysOn: onlyLint ? this.waysOn() : [] };
  }

  private listenTo(plugin: Plugin): Plugin {
    return overlaid(plugin, {
      inspect: (script, definitions) => {
        const inspection = plugin.inspect(script, definitions);
        for (const { at, rule, message } of inspection.suppressed ?? [])
          this.suppressed.add(`${resolve(at.file)}:${at.line}:${at.column} ${rule} ${message}`);
        return inspection;
      },
    });
  }

  private waysOn(): WayOn[] {
    const { given, flawed } = this;
    const named = flawed.size > FEW && given.paths.length < flawed.size ? given.paths : [...flawed].sort();
    const paths = named.map(asPath);
    const lint = (option: string): string =>
      commandText([...this.self, 'lint', option, ...given.spell(['strict', 'program']), ...paths]);
    return [
      { purpose: 'mend them', command: lint('--fix') },
      {
        purpose: 'accept them, and fail only on new ones',
        // Only a run sees a body that is built as the script runs.
        command: this.failed117 ? rerunCommand(given, ['--suppress-all', ...paths]) : lint('--suppress-all'),
      },
      { purpose: 'run without lint', command: rerunCommand(given, ['--no-chain-lint', ...paths]) },
    ];
  }
}
