/** Checks scripts and prints the report. `shtest lint` and `shtest audit` share this. */
import { resolve } from '../../../runner/text/paths.js';
import type { Arguments, Host, Option } from '../../../runner/command.js';
import { plural } from '../../../runner/text/plural.js';
import type { Totals } from '../output/format.js';
import { FORMAT_NAMES, FORMATS } from '../output/index.js';
import { withTunedV8 } from '../../../runner/v8-flags.js';
import type { FindingSource, Plan } from './linter.js';
import { Report } from './report.js';
import { lintAll } from './threads.js';

/** Below this many scripts V8 hardly optimizes the parser, so loading node:v8 would cost more than it saves. */
const MANY_SCRIPTS = 200;

export const reportOptions: readonly Option[] = [
  {
    name: 'format',
    value: 'FORMAT',
    help: `${FORMAT_NAMES.join(', ')} (default: caret on a terminal, otherwise annotated)`,
  },
  {
    name: 'suppress-all',
    help: 'record the current findings in shtest-suppressions.txt, so that only new ones are reported',
  },
  { name: 'prune-suppressions', help: 'remove the findings that have been fixed from that file' },
];

/** Returns the output format and style. Throws if `--format` is invalid. */
export function outputOptionsOf(given: Arguments, host: Host): Omit<Plan, 'scripts'> {
  const emitAll = given.has('emit-all');
  const format = given.choice('format', FORMAT_NAMES) ?? (host.terminal && !emitAll ? 'caret' : 'annotated');
  return { format, style: { colour: host.colour, emitAll } };
}

export interface Work {
  readonly plan: Plan;
  /** Returns the source of further findings for one pass over the scripts. With such a source, `threads` must be 1. */
  newSource(): FindingSource | undefined;
  readonly threads: number;
}

export async function checkAll({ plan, newSource, threads }: Work, given: Arguments, host: Host): Promise<Totals> {
  const update = { suppress: given.has('suppress-all'), prune: given.has('prune-suppressions') };
  const updates = update.suppress || update.prune;
  if (updates) {
    const { updateSuppressions } = await import('./update-suppressions.js');
    host.writeError(updateSuppressions(plan.scripts, newSource(), update));
  }
  const named = plan.scripts.map(({ path }) => resolve(path));
  const source = newSource();
  const report = new Report(FORMATS[plan.format], host, named);
  const lint = (): Promise<void> => lintAll(plan, threads, source, (result) => report.add(result));
  await (plan.scripts.length < MANY_SCRIPTS ? lint() : withTunedV8(lint));
  report.end();
  const { totals, summary } = report;
  if (summary.length > 0) await host.addToJobSummary(`shtest lint: ${plural(summary.length, 'finding')}`, summary);
  // The caret format has its own summary. In the other formats, standard output has only findings.
  if (totals.suppressed > 0 && plan.format !== 'caret' && !updates)
    host.writeError(`${plural(totals.suppressed, 'finding')} suppressed.\n`);
  const unused = report.unusedSuppressions.describe();
  if (unused) host.writeError(`${unused}. To clean up, run this command again with --prune-suppressions.\n`);
  return totals;
}

export function statusOf({ refusals, errors }: Totals): number {
  return refusals.length > 0 ? 2 : errors > 0 ? 1 : 0;
}
