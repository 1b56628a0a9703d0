/** `shtest lint --fix` and `--diff`. */
import type { Host } from '../../../runner/command.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { type CheckedFile, Checker } from '../check/checker.js';
import type { FindingSource, PlannedScript } from '../command/linter.js';
import { placeFindings } from '../check/outside.js';
import { pluginFindingsIn } from '../plugins/recheck.js';
import type { Scope } from '../../script/scope.js';
import { plural } from '../../../runner/text/plural.js';
import { realPathOf } from '../../../runner/text/paths.js';
import { visible } from '../../../runner/text/visible.js';
import { readSource } from '../../script/source/read.js';
import { fixFile, type FixedFile } from './fix-file.js';
import { printPatch } from '../../../runner/text/patch.js';
import { replaceIfUnchanged } from '../../../runner/text/write-whole.js';

export interface Outcome {
  readonly fixes: number;
  readonly files: number;
  /** Whether the files had an error-level finding before the fixes. */
  readonly hasErrors: boolean;
  /** The error message for each script that could not be checked. */
  readonly refusals: ReadonlySet<string>;
  /** The error message for each file that could not be fixed. */
  readonly failures: ReadonlySet<string>;
}

/** Prints the patch, and returns the exit status that lint would have. */
export function printDiff(scripts: readonly PlannedScript[], plugins: FindingSource | undefined, host: Host): number {
  const changed = new Map<string, FixedFile>();
  const { fixes, files, hasErrors, refusals, failures } = fixAll(scripts, plugins, (target, fixed) =>
    changed.set(target, fixed),
  );
  printPatch(changed, host);
  for (const reason of [...refusals, ...failures]) host.writeError(`shtest: ${visible(reason)}\n`);
  if (fixes > 0) host.writeError(`Would fix ${plural(fixes, 'finding')} in ${plural(files, 'file')}.\n`);
  else if (hasErrors)
    host.writeError('No finding can be fixed safely; run without --diff, with --format=caret, to see why.\n');
  return refusals.size + failures.size > 0 ? 2 : hasErrors ? 1 : 0;
}

/** Writes the fixes. A script that cannot be checked is skipped, and the lint that follows reports it. */
export function fixFiles(scripts: readonly PlannedScript[], plugins: FindingSource | undefined): Outcome {
  return fixAll(scripts, plugins, replaceIfUnchanged);
}

/** Returns the text for standard error. `left` is the number of findings after the fixes. */
export function summaryOf({ fixes, files, failures }: Outcome, left: number): string {
  const lines = [...failures].map((reason) => `shtest: ${visible(reason)}`);
  if (fixes > 0) {
    lines.push(`Fixed ${plural(fixes, 'finding')} in ${plural(files, 'file')}.`);
    lines.push(
      'Run the tests again: they may now catch failures that were hidden. If a command may fail, put test_might_fail before it.',
    );
  }
  if (left > 0) lines.push(`${plural(left, 'finding')} left to fix by hand.`);
  return lines.map((line) => `${line}\n`).join('');
}

/** A file with findings, and the scope of each script that it belongs to. */
interface PendingFile {
  readonly checked: CheckedFile;
  readonly settings: LintSettings;
  readonly scopes: Scope[];
}

/** Calls `deliver` once for each file that has fixes, with its real path, however many scripts and links lead to it. */
function fixAll(
  scripts: readonly PlannedScript[],
  plugins: FindingSource | undefined,
  deliver: (target: string, fixed: FixedFile) => void,
): Outcome {
  const outcome = { fixes: 0, files: 0, hasErrors: false, refusals: new Set<string>(), failures: new Set<string>() };
  const checkers = new Map<LintSettings, Checker>();
  const done = new Set<string>();
  const finish = (target: string, pending: PendingFile): void => {
    done.add(target);
    const fixed = fixShared(pending, plugins);
    if (!fixed) return;
    deliver(target, fixed);
    outcome.fixes += fixed.fixes;
    outcome.files++;
  };
  // What is safe in a sourced file depends on every script that sources it, so it is fixed last.
  const waiting = new Map<string, PendingFile>();
  for (const { path, settings } of scripts) {
    const checker = checkers.get(settings) ?? new Checker(settings);
    checkers.set(settings, checker);
    attempt(path, outcome.refusals, () => {
      const { scope, files } = checker.check(readSource(path));
      const fromPlugins = placeFindings(plugins?.findingsOf(scope, settings) ?? [], scope);
      for (const checked of files) {
        const { file } = checked;
        const findings = [...checked.findings, ...fromPlugins.filter((each) => each.file === file)];
        outcome.hasErrors ||= findings.some(({ severity }) => severity === 'error');
        if (!findings.some(({ fix }) => fix)) continue;
        attempt(file.source.path, outcome.failures, () => {
          const target = realPathOf(file.source.path);
          if (done.has(target)) return;
          const pending = waiting.get(target) ?? { checked, settings, scopes: [] };
          pending.scopes.push(scope);
          if (!waiting.has(target) && file === scope.script && file.tree.text.includes('test_done'))
            finish(target, pending);
          else waiting.set(target, pending);
        });
      }
    });
  }
  for (const [target, pending] of waiting)
    attempt(pending.checked.file.source.path, outcome.failures, () => finish(target, pending));
  return outcome;
}

function fixShared(
  { checked, settings, scopes }: PendingFile,
  plugins: FindingSource | undefined,
): FixedFile | undefined {
  const { file } = checked;
  const first = scopes.find(({ script }) => script !== file) ?? scopes[0];
  if (!first) return undefined;
  const members = new Map([first, ...scopes].flatMap((each) => each.members).map((each) => [each.file, each]));
  return fixFile(checked, { ...first, members: [...members.values()] }, settings, (findings, edited) =>
    plugins
      ? [...findings, ...pluginFindingsIn(edited, first, (scope) => plugins.findingsOf(scope, settings))]
      : findings,
  );
}

function attempt(path: string, reasons: Set<string>, work: () => void): void {
  try {
    work();
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    const cause = /^E[A-Z]+: ([^,]+)/.exec(message)?.[1];
    reasons.add(cause ? `${path}: cannot be written: ${cause}` : message);
  }
}
