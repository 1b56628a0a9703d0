import { fstatSync } from 'node:fs';
import manifest from '../../package.json' with { type: 'json' };
import type { Arguments, Host } from '../command.js';
import type { LintSettings } from '../plugin.js';
import { stderr, stdout } from '../report/sink.js';
import { usableCores } from '../suite/cores.js';
import { findScripts } from '../suite/discover.js';
import { type Config, findConfig, findScriptConfig } from './config.js';
import { loadLanguage, loadPlugins } from './plugins.js';
import { keepPaths, runRedactor } from '../report/redaction/redactor.js';

export async function makeHost(given: Arguments): Promise<Host> {
  const terminal = await isTerminal(1);
  const settings = new Map<Config, LintSettings>();
  return {
    version: manifest.version,
    terminal,
    colour: !given.has('no-color') && takesColour(terminal, process.env),
    cores: usableCores,
    async findScripts(paths) {
      keepPaths(paths);
      const scripts = await findScripts(paths, findConfig);
      keepPaths(scripts);
      return scripts;
    },
    async settingsFor(script) {
      const config = await findScriptConfig(script);
      const known = settings.get(config);
      if (known) return known;
      const made = { ...config.lint, enabled: true };
      settings.set(config, made);
      // This checks that the rules it names exist.
      if (config.ruleLines.size > 0) await loadLanguage(config, made);
      return made;
    },
    pluginsFor: async (script) => loadPlugins(await findScriptConfig(script)),
    write: stdout,
    writeError: (message) => stderr(runRedactor.text(message)),
    addToJobSummary: async (heading, entries) =>
      (await import('../report/job-summary.js')).addToJobSummary(heading, entries, stderr),
  };
}

export function takesColour(terminal: boolean, { NO_COLOR, FORCE_COLOR, TERM }: NodeJS.ProcessEnv): boolean {
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return terminal && !NO_COLOR && TERM !== 'dumb';
}

/**
 * Returns whether a descriptor is a terminal. Pipes and files are ruled out first, because node:tty is slow to load.
 */
export async function isTerminal(fd: number): Promise<boolean> {
  return fstatSync(fd).isCharacterDevice() && (await import('node:tty')).isatty(fd);
}
