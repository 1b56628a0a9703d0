/** Applies a file's fixes in memory, over and over, until none is left. */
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
import { parses } from './mendable.js';
import { CHAIN_RULES, noteReported } from './reported.js';

/** A pass mends at least one level of nesting, and one of any two neighbours. */
const MAX_PASSES = 50;

export interface Mended {
  /** Byte strings, as on disk. */
  readonly before: string;
  readonly after: string;
  readonly fixes: number;
}

type Edits = readonly Edit[];

/** Undefined if there is nothing to mend. `wanted` returns the findings to fix in each version of the file. */
export function mend(
  checked: CheckedFile,
  given: Scope,
  settings: LintSettings,
  wanted: (findings: readonly FileFinding[], file: ParsedFile) => readonly FileFinding[] = (findings) => findings,
): Mended | undefined {
  const rules = activeRules(settings);
  // Plans are kept by scope, and one made earlier may count on a fix that is not wanted.
  const scope = { ...given, facts: undefined };
  let { file } = checked;
  let fixes = 0;
  /** The indexes of the definitions that are given up; -1 stands for the code outside them. */
  const spoilt = new Set<number>();
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const findings = wanted(checkFile(file, scope, rules, settings), file);
    noteReported(file, findings);
    const batches = [...batchesOf(file, findings)].filter(([owner]) => !spoilt.has(owner));
    if (batches.length === 0) break;
    const before = file;
    const tryOut = (some: typeof batches): ParsedFile | undefined =>
      applied(
        before,
        some.flatMap(([, batch]) => batch),
        settings,
      );
    const whole = tryOut(batches);
    if (!whole) {
      // A fix that does not parse costs only its own body the others, which may rely on it.
      const faulty = culprits(batches, (some) => tryOut(some) !== undefined);
      for (const [owner] of faulty) spoilt.add(owner);
      continue;
    }
    file = whole;
    for (const [, batch] of batches) fixes += batch.length;
  }
  return fixes === 0 ? undefined : { before: contentOf(checked.file.source), after: contentOf(file.source), fixes };
}

/** Those of `all`, which do not work together, that are to blame. */
function culprits<T>(all: T[], work: (some: T[]) => boolean): T[] {
  if (all.length === 1) return all;
  const halves = [all.slice(0, all.length >> 1), all.slice(all.length >> 1)];
  const found = halves.flatMap((half) => (work(half) ? [] : culprits(half, work)));
  return found.length > 0 ? found : all.slice(-1);
}

/** Undefined if the result would not parse. */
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
 * The fixes of one pass, by the index of their definition. Those for the flow of failures rely on one another, and
 * at most touch, so they all go first, in the order of their findings. The rest wait if they touch another.
 */
function batchesOf(file: ParsedFile, findings: readonly FileFinding[]): Map<number, Edits[]> {
  const indexes = new Map(file.definitions.map((each, index) => [each, index]));
  const batches = new Map<number, Edits[]>();
  const taken = new Uint8Array(findings.length > 0 ? file.source.text.length + 1 : 0);
  const seen = new Set<string>();
  const isFlow = ({ rule }: FileFinding): boolean => CHAIN_RULES.includes(rule);
  for (const finding of [...findings.filter(isFlow), ...findings.filter((each) => !isFlow(each))]) {
    const fix = editsOf(finding.fix?.());
    if (!fix || seen.has(JSON.stringify(fix))) continue;
    if (!isFlow(finding) && fix.some(({ start, end }) => taken.subarray(start, end + 1).includes(1))) continue;
    for (const { start, end } of fix) taken.fill(1, start, end + 1);
    seen.add(JSON.stringify(fix));
    const owner = (finding.definition && indexes.get(finding.definition)) ?? -1;
    const batch = batches.get(owner) ?? [];
    batches.set(owner, batch);
    batch.push(fix);
  }
  return batches;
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
