/** Works out which entries a script needs today, for `--suppress-all`, `--prune-suppressions` and the summary. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { bytesOf } from '../../../runner/text/bytes.js';
import { checkFile } from '../check/check-file.js';
import { type CheckedScript, type Checker, GRAMMAR_RULES } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';
import { maskedExit } from '../rules/masked-exit.js';
import { writtenGaps } from './check-117.js';
import { type Entry, extendTable, fieldsOf, pathOfField, RUN_TIME_PREFIX, tableOf } from './entry.js';
import type { Suppressions } from './suppressions.js';

/** A checked script, and its findings from plugins or from an audit. */
export interface Survey extends CheckedScript {
  readonly checker: Checker;
  readonly otherFindings: readonly FileFinding[];
  /** Returns whether `otherFindings` has every finding of this rule. */
  otherRuleRan(rule: string): boolean;
}

/** Returns the entries for the script's findings, and those that only the exit-117 check needs. The two may overlap. */
export function neededEntries(survey: Survey, suppressions: Suppressions): [Entry[], Entry[]] {
  const { scope, files, checker, otherFindings } = survey;
  const { rules, settings } = checker;
  // The checker caches a sourced file's findings from the first script. With another script, its tests may have others.
  const own = files.flatMap(({ file, findings }) =>
    file === scope.script || file.definitions.length === 0
      ? findings
      : [
          ...findings.filter(({ definition }) => !definition),
          ...checkFile(file, scope, rules, settings).filter(({ definition }) => definition),
        ],
  );
  const origins = files.flatMap(({ file }) => file.definitions.map((definition) => ({ file, definition })));
  const gaps = settings.enabled ? origins.flatMap((origin) => writtenGaps(origin, scope, settings)) : [];
  const entryOf = (finding: FileFinding): Entry => suppressions.entryOf(finding, files);
  return [[...own, ...otherFindings].map(entryOf), gaps.map(entryOf)];
}

/** Returns the keys of the entries whose findings this check would have made, if they were still there. */
export function checkedKeys({ files, checker, otherRuleRan }: Survey, suppressions: Suppressions): string[] {
  const { rules, settings } = checker;
  const namesProgram = (code: string): boolean =>
    settings.programs.some((program) => code.includes(bytesOf(basename(program).replace(/[${}]/g, ''))));
  const wasChecked = (key: string): boolean => {
    const { rule, code } = fieldsOf(key);
    if (code.startsWith(RUN_TIME_PREFIX)) return false;
    if (!rules.active.some((each) => each.rule.name === rule)) return otherRuleRan(rule);
    return rule !== maskedExit.name || namesProgram(code);
  };
  // A syntax error outside the tests may hide the rest of its file.
  return files
    .filter(({ findings }) => !findings.some(({ definition, rule }) => !definition && GRAMMAR_RULES.includes(rule)))
    .flatMap(({ file }) => [...(suppressions.tables.get(suppressions.nameOf(file.source.path))?.keys() ?? [])])
    .filter(wasChecked);
}

/** Returns the keys of the entries for files that no longer exist. */
export function keysOfDeletedFiles({ path, tables }: Suppressions): string[] {
  const isDeleted = (file: string): boolean => !existsSync(join(dirname(path), pathOfField(file)));
  return [...tables].flatMap(([file, table]) => (isDeleted(file) ? [...table.keys()] : []));
}

/** Counts the entries that match no finding. It checks for deleted files only once for each suppressions file. */
export class UnusedEntries {
  private readonly searched = new Set<Suppressions>();

  /** Returns the number of unused entries for each key that the script's check covers. */
  of(survey: Survey, suppressions: Suppressions | undefined): Map<string, number> {
    if (!suppressions) return new Map();
    const stored = (key: string): number => suppressions.tables.get(fieldsOf(key).file)?.get(key)?.length ?? 0;
    const keys = checkedKeys(survey, suppressions);
    const findings = keys.length > 0 ? [...survey.files.flatMap((each) => each.findings), ...survey.otherFindings] : [];
    const needed = tableOf(findings.map((finding) => ({ key: suppressions.keyOf(finding), hidden: undefined })));
    const unused = (key: string): number => Math.max(0, stored(key) - (needed.get(key)?.length ?? 0));
    // The full search is slow, and most scripts do not need it.
    if (keys.some(unused)) for (const entries of neededEntries(survey, suppressions)) extendTable(needed, entries);
    const deleted = this.searched.has(suppressions) ? [] : keysOfDeletedFiles(suppressions);
    this.searched.add(suppressions);
    return new Map([...keys, ...deleted].map((key) => [`${suppressions.path}\t${key}`, unused(key)]));
  }
}
