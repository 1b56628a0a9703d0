/** Runs the plugins that shtest.yaml names. Test runs, `shtest lint`, `--fix` and the editor all use this one loop. */
import { reasonOf } from '../../../runner/errors.js';
import type { Definition, Finding, Inspection, LintSettings, ParsedScript, Plugin } from '../../../runner/plugin.js';
import { spanInFile } from '../../script/decoded.js';
import { publish, type PublishedDefinition } from '../../script/published.js';
import type { Scope } from '../../script/scope.js';
import type { OutsideFinding } from '../check/outside.js';
import { pluginFix } from './fix.js';
import { PluginNode } from './nodes.js';
import { parsedScriptOf } from './script.js';
import { problemWith } from './validate.js';

export interface PluginFinding extends OutsideFinding {
  /** The finding as the plugin returned it, and the result that it was part of. */
  readonly reported: Finding;
  readonly inspection: Inspection;
}

export interface PluginResults {
  readonly inspections: readonly Inspection[];
  /** The findings, with their rules' levels applied. Disable comments and suppressions have not been applied yet. */
  readonly findings: readonly PluginFinding[];
}

export interface RunOptions {
  /** The definitions that findings should refer to, if the caller has published them already. */
  readonly definitions?: readonly PublishedDefinition[];
  /** Receives the error of a plugin that fails. Without it, the error is thrown. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** Gives a script to each plugin in turn. Each one also receives the definitions that the earlier ones found. */
export function runPlugins(
  plugins: readonly Plugin[],
  scope: Scope,
  settings: LintSettings,
  { definitions, onError }: RunOptions = {},
): PluginResults {
  const inspections: Inspection[] = [];
  const { source, tree } = scope.script;
  const isShell = tree.text.length === source.text.length;
  if (plugins.length === 0 || !isShell || !scope.members[0]) return { inspections, findings: [] };
  const published = definitions ?? publish(scope.members[0]);
  const script = parsedScriptOf(scope, published);
  for (const plugin of plugins) {
    try {
      inspections.push(
        inspect(plugin, script, [...published, ...inspections.flatMap((each) => each.definitions ?? [])]),
      );
    } catch (error) {
      if (!onError) throw error;
      onError(error);
    }
  }
  const findings = inspections.flatMap((inspection) =>
    (inspection.findings ?? []).flatMap((finding) => withLevel(finding, inspection, settings) ?? []),
  );
  return { inspections, findings };
}

/**
 * Runs one plugin on a script. Throws an error that names the script if the plugin fails or returns something invalid.
 */
function inspect(plugin: Plugin, script: ParsedScript, definitions: readonly Definition[]): Inspection {
  const prefix = `${script.path}: the plugin '${plugin.name}'`;
  let inspection: Inspection;
  try {
    inspection = plugin.inspect(script, definitions);
  } catch (error) {
    const reason = reasonOf(error);
    throw new Error(reason.includes(script.path) ? reason : `${prefix} failed: ${reason}`, { cause: error });
  }
  const problem = problemWith(inspection);
  if (problem) throw new Error(`${prefix} ${problem}`);
  return inspection;
}

/** Returns a plugin's finding with the configured level of its rule, or undefined if the rule is off. */
function withLevel(reported: Finding, inspection: Inspection, settings: LintSettings): PluginFinding | undefined {
  const { rule, message, advice, at, definition, fix } = reported;
  const level = (Object.hasOwn(settings.rules, rule) ? settings.rules[rule] : reported.severity) ?? 'error';
  if (!settings.enabled || level === 'off') return undefined;
  const finding = {
    rule,
    severity: level === 'error' ? level : 'warn',
    message,
    advice,
    at: { file: at.file, line: at.line, column: at.column },
    definition,
    reported,
    inspection,
  } satisfies PluginFinding;
  if (!(at instanceof PluginNode)) return finding;
  const { code, span } = PluginNode.codeOf(at);
  return {
    ...finding,
    definition: definition ?? at.definition,
    span: spanInFile(code.file.source.text, code.decoded, span),
    fix: fix && (() => pluginFix(code, fix)),
  };
}
