/** `shtest lint`. */
import { resolve } from 'node:path';
import type { Command } from '../../runner/plugin.js';
import { counted, type Totals } from '../output/format.js';
import { FORMAT_NAMES, FORMATS } from '../output/index.js';
import { withLessInlining } from './inlining.js';
import type { PlannedScript } from './linter.js';
import { Report } from './report.js';
import { overrider } from './settings.js';
import { lintAll, threadsFor } from './threads.js';

export const lint: Command = {
  usage: '[options] [script | directory ...]',
  summary: 'find the commands whose failure cannot fail their test, without running anything',
  options: [
    {
      name: 'format',
      value: 'FORMAT',
      help: `${FORMAT_NAMES.join(', ')} (default: caret on a terminal, else annotated)`,
    },
    { name: 'rules', value: 'A,B', help: 'run exactly these rules' },
    { name: 'strict', help: 'run the strict rules too' },
    { name: 'program', value: 'NAME', help: 'name a program under test, for masked-exit' },
    { name: 'fix', help: 'mend what can be mended safely, and report the rest' },
    { name: 'diff', help: 'print the changes of --fix as a patch, and write nothing' },
    { name: 'emit-all', help: 'in the annotated format, show clean tests too' },
    { name: 'stats', help: 'print counts and the time taken on standard error' },
    { name: 'jobs', short: 'j', value: 'N', help: 'use at most N threads (default: the usable cores, on large input)' },
  ],
  async run(given, host) {
    const emitAll = given.has('emit-all');
    const format = given.choice('format', FORMAT_NAMES) ?? (host.terminal && !emitAll ? 'caret' : 'annotated');
    const jobs = given.count('jobs');
    const override = overrider(given);
    const scripts = new Map<string, PlannedScript>();
    for (const path of await host.findScripts(given.paths)) {
      const absolute = resolve(path);
      if (!scripts.has(absolute)) scripts.set(absolute, { path, settings: override(await host.settingsFor(path)) });
    }

    const plan = { scripts: [...scripts.values()], format, style: { colour: host.colour, emitAll } };
    const mender = given.has('fix') || given.has('diff') ? await import('../fix/command.js') : undefined;
    if (mender && given.has('diff')) return mender.printDiff(plan.scripts, host);
    const fixed = mender?.fixFiles(plan.scripts);
    const threads = threadsFor(plan, jobs, () => host.cores());
    const report = new Report(FORMATS[format], host, scripts.keys());
    await withLessInlining(plan.scripts.length, () => lintAll(plan, threads, (result) => report.add(result)));
    report.end();
    if (report.summary.length > 0)
      await host.addToJobSummary(`shtest lint: ${counted(report.summary.length, 'finding')}`, report.summary);

    const { totals } = report;
    if (mender && fixed) host.writeError(mender.summaryOf(fixed, totals.errors + totals.warnings));
    if (given.has('stats')) host.writeError(statsOf(totals, threads));
    if (totals.refusals.length > 0 || fixed?.failures.size) return 2;
    return totals.errors > 0 ? 1 : 0;
  },
};

function statsOf({ scripts, sourced, definitions, errors, warnings }: Totals, threads: number): string {
  const counts = {
    script: scripts,
    'sourced file': sourced,
    definition: definitions,
    error: errors,
    warning: warnings,
    thread: threads,
  };
  const parts = Object.entries(counts).map(([noun, count]) => counted(count, noun));
  return `${parts.join(', ')}, ${process.uptime().toFixed(2)} s\n`;
}
