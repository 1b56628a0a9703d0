/** Collects what the summary of a run says about lint. */
import { isFailure, type LintSummary, type Reporter, type RunEvent, type Suggestion } from '../report/events.js';
import type { ScriptFacts } from '../language.js';
import { resolve } from '../text/paths.js';
import { commandText } from '../text/quote.js';
import { UnreadCode } from '../text/unread-code.js';
import { UnusedSuppressions } from '../text/unused-suppressions.js';
import type { CommandLine } from './arguments.js';
import { namedPaths } from './choose-scripts.js';
import { asPath, rerunCommand } from './settings.js';

/** A suggested command names each script with findings if there are at most this many. */
const MAX_NAMED_SCRIPTS = 3;

export class LintTally implements Reporter {
  /**
   * The locations of the suppressed findings. Each counts once, even if several scripts source its file or one is
   * retried.
   */
  private readonly suppressed = new Set<string>();
  private readonly unused = new UnusedSuppressions();
  private readonly unreadCode = new UnreadCode();
  private readonly failedLint = new Set<string>();
  private otherFailures = false;
  private failed117 = false;
  private hasFix = false;

  constructor(
    private readonly given: CommandLine,
    private readonly self: readonly string[],
  ) {}

  report(event: RunEvent): void {
    if (event.kind === 'inspected' && event.facts) {
      this.addSuppressions(event.facts);
      this.unreadCode.add(event.script.path, event.facts.unreadCode);
    }
    if (event.kind !== 'result' || !isFailure(event.result.verdict)) return;
    const { rule, status, fix } = event.result.verdict.diagnostics;
    // A test whose body also failed would not pass without lint.
    if (rule === undefined || status) this.otherFailures = true;
    else this.failedLint.add(event.script.path);
    this.hasFix ||= fix !== undefined;
    this.failed117 ||= rule === 'exit-117';
  }

  summary(): LintSummary {
    const onlyLint = this.failedLint.size > 0 && !this.otherFailures;
    const unused = this.unused.describe();
    const prune = this.lintCommand('--prune-suppressions', namedPaths(this.given).map(asPath));
    return {
      suppressed: this.suppressed.size,
      unused: unused && `${unused}; to clean up, run: ${prune}`,
      unreadCode: this.unreadCode.describe(),
      suggestions: onlyLint ? this.suggestions() : [],
    };
  }

  private addSuppressions(facts: ScriptFacts): void {
    this.unused.add(facts.unusedSuppressions());
    for (const { at, rule, message } of facts.suppressed)
      this.suppressed.add(`${resolve(at.file)}:${at.line}:${at.column} ${rule} ${message}`);
  }

  private lintCommand(option: string, paths: readonly string[]): string {
    return commandText([...this.self, 'lint', option, ...this.given.spell(['strict', 'program']), ...paths]);
  }

  private suggestions(): Suggestion[] {
    const { given, failedLint } = this;
    const tooMany = failedLint.size > MAX_NAMED_SCRIPTS && given.paths.length < failedLint.size;
    const paths = (tooMany ? namedPaths(given) : [...failedLint].sort()).map(asPath);
    return [
      ...(this.hasFix ? [{ purpose: 'fix them', command: this.lintCommand('--fix', paths) }] : []),
      {
        purpose: 'accept them, and fail only on new ones',
        // Only a run sees a body that the script builds at run time.
        command: this.failed117
          ? rerunCommand(given, ['--suppress-all', ...paths])
          : this.lintCommand('--suppress-all', paths),
      },
      { purpose: 'run without lint', command: rerunCommand(given, ['--no-chain-lint', ...paths]) },
    ];
  }
}
