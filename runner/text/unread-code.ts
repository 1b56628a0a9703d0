/** Counts the scripts that load code which lint cannot read, for the summaries of both a test run and `shtest lint`. */
import { plural } from './plural.js';

/** The summary names at most this many commands. */
const MAX_NAMED = 2;

export class UnreadCode {
  private readonly byScript = new Map<string, string>();

  /** Records a script. `at` is the `FILE:LINE` of a script's first command that loads such code, if it has one. */
  add(script: string, at: string | undefined): void {
    if (at !== undefined) this.byScript.set(script, at);
  }

  /** Returns one sentence without a full stop, or undefined if lint could read all the code. */
  describe(): string | undefined {
    if (this.byScript.size === 0) return undefined;
    const commands = [...new Set(this.byScript.values())].sort();
    const more = commands.length > MAX_NAMED ? ` and ${commands.length - MAX_NAMED} more` : '';
    return (
      `${plural(this.byScript.size, 'script')} could not be fully checked for unknown names and unused files, ` +
      `because lint cannot read the code that is sourced or evaluated at ${commands.slice(0, MAX_NAMED).join(', ')}${more}`
    );
  }
}
