/** `shtest lint`. */
import type { Command } from '../../../runner/command.js';
import { plural } from '../../../runner/text/plural.js';
import type { Totals } from '../output/format.js';
import { checkAll, outputOptionsOf, reportOptions, statusOf } from './check-all.js';
import type { PlannedScript } from './linter.js';
import { loadFactories, PluginPass } from './plugins.js';
import { checkRules, onlyRules, overrider } from './settings.js';
import { threadsFor } from './threads.js';

export const lint: Command = {
  usage: '[options] [script | directory ...]',
  summary: 'find commands that can fail without failing their test; runs nothing',
  options: [
    ...reportOptions,
    { name: 'rules', value: 'A,B', help: 'run only these rules' },
    { name: 'strict', help: 'also run the strict rules' },
    {
      name: 'program',
      value: 'NAME',
      help: 'a program under test; with --strict, report where its exit status is lost',
    },
    { name: 'fix', help: 'apply the safe fixes, and report the remaining findings' },
    { name: 'diff', help: 'print the changes that --fix would make as a patch; writes nothing' },
    { name: 'emit-all', help: 'in the annotated format, also show tests without findings' },
    { name: 'stats', help: 'print counts and the time taken on standard error' },
    {
      name: 'jobs',
      short: 'j',
      value: 'N',
      help: 'use at most N threads (default: the number of available cores, for large input)',
    },
  ],
  async run(given, host) {
    const output = outputOptionsOf(given, host);
    const jobs = given.count('jobs');
    const override = overrider(given);
    const scripts: PlannedScript[] = [];
    for (const path of await host.findScripts(given.paths))
      scripts.push({ path, settings: override(await host.settingsFor(path)) });

    const plan = { scripts, ...output, style: { ...output.style, showDeclined: given.has('fix') } };
    const only = onlyRules(given);
    const factories = await loadFactories(scripts, host);
    const newSource = (): PluginPass | undefined => (factories.size > 0 ? new PluginPass(factories, only) : undefined);
    if (only) checkRules(only, newSource()?.rules ?? []);
    if (given.has('diff') && (given.has('suppress-all') || given.has('prune-suppressions')))
      throw new Error('--diff writes nothing, so it cannot be used with --suppress-all or --prune-suppressions');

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
  const parts = Object.entries(counts).map(([noun, count]) => plural(count, noun));
  return `${parts.join(', ')}, ${process.uptime().toFixed(2)} s\n`;
}
