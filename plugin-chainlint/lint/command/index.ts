/** `shtest lint`. */
import type { Command } from '../../../runner/command.js';
import { counted, type Totals } from '../output/format.js';
import { checkAll, looksOf, reportOptions, statusOf } from './check-all.js';
import type { PlannedScript } from './linter.js';
import { loadFactories, PluginPass } from './plugins.js';
import { checkRules, onlyRules, overrider } from './settings.js';
import { threadsFor } from './threads.js';

export const lint: Command = {
  usage: '[options] [script | directory ...]',
  summary: 'find the commands whose failure cannot fail their test, without running anything',
  options: [
    ...reportOptions,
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
    const looks = looksOf(given, host);
    const jobs = given.count('jobs');
    const override = overrider(given);
    const scripts: PlannedScript[] = [];
    for (const path of await host.findScripts(given.paths))
      scripts.push({ path, settings: override(await host.settingsFor(path)) });

    const plan = { scripts, ...looks };
    const only = onlyRules(given);
    const factories = await loadFactories(scripts, host);
    const newSource = (): PluginPass | undefined => (factories.size > 0 ? new PluginPass(factories, only) : undefined);
    if (only) checkRules(only, newSource()?.rules ?? []);
    if (given.has('diff') && (given.has('suppress-all') || given.has('prune-suppressions')))
      throw new Error('--diff writes nothing, so it does not go with --suppress-all or --prune-suppressions');

    const fixer = given.has('fix') || given.has('diff') ? await import('../fix/command.js') : undefined;
    if (fixer && given.has('diff')) return fixer.printDiff(scripts, newSource(), host);
    const fixed = fixer?.fixFiles(scripts, newSource());
    const threads = factories.size > 0 ? 1 : threadsFor(plan, jobs, () => host.cores());
    const totals = await checkAll({ plan, newSource, threads }, given, host);

    if (fixer && fixed) host.writeError(fixer.summaryOf(fixed, totals.errors + totals.warnings));
    if (given.has('stats')) host.writeError(statsOf(totals, threads));
    return fixed?.failures.size ? 2 : statusOf(totals);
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
