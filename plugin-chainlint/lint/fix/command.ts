/** `shtest lint --fix` and `--diff`. */
import type { Host } from '../../../runner/command.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { type CheckedFile, Checker } from '../check/checker.js';
import type { FindingSource, PlannedScript } from '../command/linter.js';
import { placeFindings } from '../check/outside.js';
import { pluginFindingsIn } from '../plugins/recheck.js';
import type { Scope } from '../../script/scope.js';
import { counted } from '../output/format.js';
import { realPathOf, relative } from '../../../runner/text/paths.js';
import { visible } from '../../../runner/text/visible.js';
import { readSource } from '../../script/source/read.js';
import { mend, type Mended } from './mend.js';
import { patchOf } from './patch.js';
import { replaceIfUnchanged } from '../../../runner/text/write-whole.js';

export interface Outcome {
  readonly fixes: number;
  readonly files: number;
  /** Whether the files had an error-level finding as they were. */
  readonly flawed: boolean;
  /** Why each script that could not be checked could not be. */
  readonly refusals: ReadonlySet<string>;
  /** Why each file that could not be mended could not be. */
  readonly failures: ReadonlySet<string>;
}

/** Prints the patch, and gives the exit status that lint would. */
export function printDiff(scripts: readonly PlannedScript[], plugins: FindingSource | undefined, host: Host): number {
  const { fixes, files, flawed, refusals, failures } = mendAll(scripts, plugins, (target, mended) => {
    host.write(Buffer.from(patchOf(relative('.', target), mended), 'latin1'));
  });
  for (const reason of [...refusals, ...failures]) host.writeError(`shtest: ${visible(reason)}\n`);
  if (fixes > 0) host.writeError(`Would fix ${counted(fixes, 'finding')} in ${counted(files, 'file')}.\n`);
  else if (flawed) host.writeError('No finding can be fixed safely; run without --diff to see them.\n');
  return refusals.size + failures.size > 0 ? 2 : flawed ? 1 : 0;
}

/** Refused scripts are left for the lint that follows to report. */
export function fixFiles(scripts: readonly PlannedScript[], plugins: FindingSource | undefined): Outcome {
  return mendAll(scripts, plugins, replaceIfUnchanged);
}

/** `left` is the number of findings after the fixes. */
export function summaryOf({ fixes, files, failures }: Outcome, left: number): string {
  const lines = [...failures].map((reason) => `shtest: ${visible(reason)}`);
  if (fixes > 0) {
    lines.push(`Fixed ${counted(fixes, 'finding')} in ${counted(files, 'file')}.`);
    lines.push(
      'Run the tests next: a command that was allowed to fail now fails its test. If it may fail, put test_might_fail before it.',
    );
  }
  if (left > 0) lines.push(`${counted(left, 'finding')} left to mend by hand.`);
  return lines.map((line) => `${line}\n`).join('');
}

/** A file with findings, and the scope of each script that it is a part of. */
interface Flawed {
  readonly checked: CheckedFile;
  readonly settings: LintSettings;
  readonly scopes: Scope[];
}

/** Hands over each file that has fixes once, by its real path, however many scripts and links lead to it. */
function mendAll(
  scripts: readonly PlannedScript[],
  plugins: FindingSource | undefined,
  deliver: (target: string, mended: Mended) => void,
): Outcome {
  const outcome = { fixes: 0, files: 0, flawed: false, refusals: new Set<string>(), failures: new Set<string>() };
  const checkers = new Map<LintSettings, Checker>();
  const done = new Set<string>();
  const finish = (target: string, flawed: Flawed): void => {
    done.add(target);
    const mended = mendShared(flawed, plugins);
    if (!mended) return;
    deliver(target, mended);
    outcome.fixes += mended.fixes;
    outcome.files++;
  };
  // What is safe in a sourced file depends on every script that sources it, so it waits for them all.
  const waiting = new Map<string, Flawed>();
  for (const { path, settings } of scripts) {
    const checker = checkers.get(settings) ?? new Checker(settings);
    checkers.set(settings, checker);
    attempt(path, outcome.refusals, () => {
      const { scope, files } = checker.check(readSource(path));
      const fromPlugins = placeFindings(plugins?.findingsOf(scope, settings) ?? [], scope);
      for (const checked of files) {
        const { file } = checked;
        const findings = [...checked.findings, ...fromPlugins.filter((each) => each.file === file)];
        outcome.flawed ||= findings.some(({ severity }) => severity === 'error');
        if (!findings.some(({ fix }) => fix)) continue;
        attempt(file.source.path, outcome.failures, () => {
          const target = realPathOf(file.source.path);
          if (done.has(target)) return;
          const flawed = waiting.get(target) ?? { checked, settings, scopes: [] };
          flawed.scopes.push(scope);
          if (!waiting.has(target) && file === scope.script && file.tree.text.includes('test_done'))
            finish(target, flawed);
          else waiting.set(target, flawed);
        });
      }
    });
  }
  for (const [target, flawed] of waiting)
    attempt(flawed.checked.file.source.path, outcome.failures, () => finish(target, flawed));
  return outcome;
}

function mendShared({ checked, settings, scopes }: Flawed, plugins: FindingSource | undefined): Mended | undefined {
  const { file } = checked;
  const first = scopes.find(({ script }) => script !== file) ?? scopes[0];
  if (!first) return undefined;
  const members = new Map([first, ...scopes].flatMap((each) => each.members).map((each) => [each.file, each]));
  return mend(checked, { ...first, members: [...members.values()] }, settings, (findings, edited) =>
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
