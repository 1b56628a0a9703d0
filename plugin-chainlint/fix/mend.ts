/** Applies a file's fixes in memory, over and over, until none is left. */
import { checkFile } from '../check/check-file.js';
import type { CheckedFile } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';
import type { LintSettings } from '../../runner/plugin.js';
import { type ParsedFile, parseFile } from '../definitions/file.js';
import { prerequisiteBodies } from '../definitions/helpers.js';
import type { Scope } from '../definitions/scope.js';
import { activeRules } from '../rules/index.js';
import type { Edit } from '../rules/rule.js';
import { sourceOf } from '../source/source.js';
import { parse } from '../syntax/parse.js';
import type { Tree } from '../syntax/tree.js';
import { applyEdits, contentOf } from './apply.js';
import { parses } from './mendable.js';

/** A pass mends at least one level of nesting, and one of any two neighbours. */
const MAX_PASSES = 50;

export interface Mended {
  /** Byte strings, as on disk. */
  readonly before: string;
  readonly after: string;
  readonly fixes: number;
}

/** Undefined if there is nothing to mend. Throws, naming the file, rather than give a result that does not parse. */
export function mend(
  checked: CheckedFile,
  scope: Scope,
  settings: LintSettings,
  wanted = (findings: readonly FileFinding[]) => findings,
): Mended | undefined {
  const rules = activeRules(settings);
  const { path } = checked.file.source;
  let { file, findings } = checked;
  let fixes = 0;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const chosen = compatible(wanted(findings), file.source.text.length);
    if (chosen.length === 0) break;
    file = parseFile(sourceOf(path, Buffer.from(applyEdits(file.source, chosen.flat()), 'latin1')), settings.wrappers);
    findings = checkFile(file, scope, rules, settings);
    fixes += chosen.length;
  }
  if (fixes === 0) return undefined;
  if (!stillParses(checked.file, file))
    throw new Error(`${path}: left as it was, since it would not parse after the fixes`);
  return { before: contentOf(checked.file.source), after: contentOf(file.source), fixes };
}

/**
 * Fixes that do not touch one another. Those of loops go first: once an inner loop
 * has its guard, the outer one is excused, so that fix could not wait for the next pass.
 */
function compatible(findings: readonly FileFinding[], length: number): (readonly Edit[])[] {
  const isGuard = (fix: readonly Edit[]): boolean => fix.some(({ text }) => text.includes('||'));
  const fixes = findings.map(({ fix }) => fix?.()).filter((fix) => fix !== undefined);
  const taken = new Uint8Array(fixes.length > 0 ? length + 1 : 0);
  return [...fixes.filter(isGuard), ...fixes.filter((fix) => !isGuard(fix))].filter((fix) => {
    if (fix.some(({ start, end }) => taken.subarray(start, end + 1).includes(1))) return false;
    for (const { start, end } of fix) taken.fill(1, start, end + 1);
    return true;
  });
}

/** Whether the file has the bodies that it had, and all that parsed or has changed parses. */
function stillParses(before: ParsedFile, after: ParsedFile): boolean {
  const bodiesOf = (file: ParsedFile): string[] =>
    [...file.definitions.map(({ body }) => body), ...prerequisiteBodies(file)].map(({ text }) => text);
  const [old, fresh] = [bodiesOf(before), bodiesOf(after)];
  // A dangling `&&` stays if its rule is off.
  const isSound = (tree: Tree, reach: number): boolean =>
    parses(tree, reach, ({ start }) => tree.text.startsWith('&&', start));
  return (
    old.length === fresh.length &&
    isSound(after.tree, after.reach) &&
    fresh.every((text, index) => text === old[index] || isSound(parse(text), Infinity))
  );
}
