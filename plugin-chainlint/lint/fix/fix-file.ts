/** Applies a file's fixes in memory, in as many passes as it takes. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { checkFile } from '../check/check-file.js';
import type { CheckedFile } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { type ParsedFile, parseFile } from '../../script/file.js';
import { prerequisiteBodies } from '../../script/helpers.js';
import type { Scope } from '../../script/scope.js';
import { activeRules } from '../rules/index.js';
import type { Edit } from '../rules/rule.js';
import { RefusedError, sourceOf } from '../../script/source/source.js';
import { LimitError } from '../../syntax/cursor.js';
import { parse } from '../../syntax/parse.js';
import type { Tree } from '../../syntax/tree.js';
import { applyEdits, contentOf } from './apply.js';
import { editsOf } from './declined.js';
import { parses } from './parses.js';
import { CHAIN_RULES, noteReported } from './reported.js';

/**
 * The maximum number of passes. Each fixes at least one level of nesting, and at least one of two adjacent findings.
 */
const MAX_PASSES = 50;

export interface FixedFile {
  /** The file's content before the fixes. Like `after`, it is a byte string of the content on disk. */
  readonly before: string;
  readonly after: string;
  readonly fixes: number;
}

type Edits = readonly Edit[];

/** Returns the file before and after its fixes, or undefined if it has none. `wanted` selects the findings in each pass. */
export function fixFile(
  checked: CheckedFile,
  given: Scope,
  settings: LintSettings,
  wanted: (findings: readonly FileFinding[], file: ParsedFile) => readonly FileFinding[] = (findings) => findings,
): FixedFile | undefined {
  const rules = activeRules(settings);
  // Fixes are stored on the scope, and one that was computed earlier may depend on a fix that is not wanted.
  const scope = { ...given, facts: undefined };
  let { file } = checked;
  let fixes = 0;
  /** The indexes of the definitions that are left unchanged. -1 stands for the code outside them. */
  const abandoned = new Set<number>();
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const findings = wanted(checkFile(file, scope, rules, settings), file);
    noteReported(file, findings);
    const batches = [...batchesOf(file, findings)].filter(([owner]) => !abandoned.has(owner));
    if (batches.length === 0) break;
    const before = file;
    const tryBatches = (some: typeof batches): ParsedFile | undefined =>
      applied(
        before,
        some.flatMap(([, batch]) => batch),
        settings,
      );
    const whole = tryBatches(batches);
    if (!whole) {
      // The other fixes in the same body may depend on the one that does not parse, so they are abandoned too.
      const faulty = findFaulty(batches, (some) => tryBatches(some) !== undefined);
      for (const [owner] of faulty) abandoned.add(owner);
      continue;
    }
    file = whole;
    for (const [, batch] of batches) fixes += batch.length;
  }
  return fixes === 0 ? undefined : { before: contentOf(checked.file.source), after: contentOf(file.source), fixes };
}

/** Given items that do not work together, finds the ones at fault by bisection. */
function findFaulty<T>(all: T[], work: (some: T[]) => boolean): T[] {
  if (all.length === 1) return all;
  const halves = [all.slice(0, all.length >> 1), all.slice(all.length >> 1)];
  const found = halves.flatMap((half) => (work(half) ? [] : findFaulty(half, work)));
  return found.length > 0 ? found : all.slice(-1);
}

/** Returns the file after some fixes, or undefined if it would not parse. */
function applied(file: ParsedFile, fixes: readonly Edits[], { wrappers }: LintSettings): ParsedFile | undefined {
  const content = Buffer.from(applyEdits(file.source, fixes.flat()), 'latin1');
  try {
    const result = parseFile(sourceOf(file.source.path, content), wrappers);
    return stillParses(file, result) ? result : undefined;
  } catch (error) {
    if (error instanceof RefusedError || error instanceof LimitError) return undefined;
    throw error;
  }
}

/**
 * Returns the fixes of one pass, by the index of their definition. Those of `CHAIN_RULES` depend on one another and never
 * overlap, so all of them are included. Any other fix waits for the next pass if it touches one that is included.
 */
function batchesOf(file: ParsedFile, findings: readonly FileFinding[]): Map<number, Edits[]> {
  const indexes = new Map(file.definitions.map((each, index) => [each, index]));
  const batches = new Map<number, Edits[]>();
  const taken = new Uint8Array(findings.length > 0 ? file.source.text.length + 1 : 0);
  const seen = new Set<string>();
  const isChainRule = ({ rule }: FileFinding): boolean => CHAIN_RULES.includes(rule);
  for (const finding of [...findings.filter(isChainRule), ...findings.filter((each) => !isChainRule(each))]) {
    const fix = editsOf(finding.fix?.());
    if (!fix || seen.has(JSON.stringify(fix))) continue;
    if (!isChainRule(finding) && fix.some(({ start, end }) => taken.subarray(start, end + 1).includes(1))) continue;
    for (const { start, end } of fix) taken.fill(1, start, end + 1);
    seen.add(JSON.stringify(fix));
    const owner = (finding.definition && indexes.get(finding.definition)) ?? -1;
    const batch = batches.get(owner) ?? [];
    batches.set(owner, batch);
    batch.push(fix);
  }
  return batches;
}

/** Returns whether the file still parses and has the same number of bodies, and every changed body parses. */
function stillParses(before: ParsedFile, after: ParsedFile): boolean {
  const bodiesOf = (file: ParsedFile): ByteString[] =>
    [...file.definitions.map(({ body }) => body), ...prerequisiteBodies(file)].map(({ text }) => text);
  const [old, fresh] = [bodiesOf(before), bodiesOf(after)];
  // A dangling `&&` stays if its rule is off.
  const isValid = (tree: Tree, reach: number): boolean =>
    parses(tree, reach, ({ start }) => tree.text.startsWith('&&', start));
  return (
    old.length === fresh.length &&
    isValid(after.tree, after.reach) &&
    fresh.every((text, index) => text === old[index] || isValid(parse(text), Infinity))
  );
}
