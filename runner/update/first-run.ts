/** Follows the first run of a script, and proposes an update for each failed comparison that can have one. */
import { basename } from 'node:path';
import type { Comparison, Declined, Expectations, WrittenText } from '../language/expectations.js';
import type { Location } from '../plugin.js';
import type { Result } from '../report/events.js';
import { redactorFor } from '../report/redaction/redactor.js';
import type { ReadyTest } from '../script/before-test.js';
import type { Job } from '../script/job.js';
import { bytesOf } from '../text/bytes.js';
import { realPathOf, shortPath } from '../text/paths.js';
import { commonText } from './common-text.js';
import type { Compared, ComparisonListener, ReadFile } from './comparisons.js';
import { type KeptFiles, localDirectories } from './kept-files.js';
import type { Refusals } from './refusals.js';
import { declined, type Traced, type Update, type Updates } from './updates.js';

/** The longest output that `--update` writes into a script. Longer output belongs in a file of its own. */
const LONGEST_IN_SCRIPT = 256 * 1024;

export const HAS_SECRET = declined('the output contains a secret');

export function hasSecret({ script }: Job, output: string): boolean {
  return redactorFor(script.path).values(output) !== output;
}

/** A comparison of the current test that has not been updated. */
interface Unchanged {
  readonly at: Location;
  readonly link: Location | undefined;
  readonly passed: boolean;
  /** Why its result says nothing about the expectation. */
  readonly objection?: Declined | undefined;
  readonly declined?: Declined | undefined;
}

export class FirstRun implements ComparisonListener {
  /** The comparisons that passed, and whose source is known. */
  readonly passed: Traced[] = [];
  /** A comparison of each kept file that the script compared, directly or as a copy, by the file's real path. */
  readonly keptComparisons = new Map<string, Comparison>();
  /** The numbers of the tests that went on after a failed comparison. Their results must not be reported. */
  readonly carriedOn = new Set<number>();
  /** The number of the test that ran last. Undefined if shtest has run none. */
  current: number | undefined;
  private expectations: Expectations | undefined;
  private trash: string | undefined;
  private unchanged: Unchanged[] = [];
  /** Set once a test has left the trash directory in a state that later tests were not written for. */
  private missingSetUp: Declined | undefined;

  /** `isFiltered` says that `--run` leaves tests out. */
  constructor(
    private readonly job: Job,
    private readonly updates: Updates,
    private readonly refusals: Refusals,
    private readonly keptFiles: KeptFiles,
    private readonly isFiltered: boolean,
  ) {}

  begin(test: ReadyTest, expectations: Expectations, trash: string | undefined): void {
    this.expectations = expectations;
    this.trash = trash;
    this.unchanged = [];
    this.current = test.number;
    const skipped = this.isFiltered ? expectations.skippedSetUp() : undefined;
    if (skipped)
      this.missingSetUp ??= declined('--run left out a test that this one may depend on; use FILE:LINE', skipped);
  }

  compared(compared: Compared): 'pass' | undefined {
    const { job, expectations } = this;
    const { key, test, link, passed, files } = compared;
    const comparison = files && expectations?.trace({ ...compared, files });
    const at = comparison?.at ?? link ?? test.definition?.at ?? { file: job.script.path, line: 1, column: 1 };
    const leave = (why: Pick<Unchanged, 'objection' | 'declined'>): undefined =>
      void this.unchanged.push({ at, link, passed, ...why });
    if (!files || !comparison)
      return leave({ declined: declined('one of the two files is missing or is not a regular file') });

    const actualIndex = comparison.expected === 0 ? 1 : 0;
    const [expected, actual] = [files[comparison.expected], files[actualIndex]];
    const source = this.sourceOf(comparison, expected);
    for (const kept of [source, this.keptFiles.direct(job, actual.path)])
      if (typeof kept === 'string') this.keptComparisons.set(kept, comparison);
    if (comparison.objection) return leave({ objection: comparison.objection });
    const traced: Traced = {
      job,
      key,
      test: test.number,
      at,
      actualIndex,
      sources: typeof source === 'string' ? [source] : source.kind === 'text' ? source.commands : [],
      kept: typeof source === 'string' ? source : undefined,
    };
    if (passed) {
      if (traced.sources.length > 0) this.passed.push(traced);
      return leave({});
    }
    const update = this.objectionTo(test, actual) ?? this.propose(traced, comparison, source, expected, actual);
    if ('reason' in update) return leave({ declined: update });
    this.updates.wanted.add(update);
    this.carriedOn.add(test.number);
    return 'pass';
  }

  /** Takes the result of the current test, and records why its comparisons were not updated if it failed. */
  finish({ number, verdict }: Result): void {
    const { job, refusals, expectations, unchanged } = this;
    const refuse = (at: Location, why: Declined): void => refusals.add({ job, test: number, at }, why);
    if (number !== this.current || (verdict.kind !== 'fail' && verdict.kind !== 'todo')) return;
    for (const { at, passed, declined } of unchanged) if (declined && !passed) refuse(at, declined);
    if (verdict.kind === 'todo') return;

    const { command, status, rule, at: testAt } = verdict.diagnostics;
    if (rule !== undefined && status === undefined) return;
    const last = unchanged.at(-1);
    const isLastCommand = last?.link?.line === command?.at?.line && last?.link?.column === command?.at?.column;
    const failed = last && isLastCommand && (!last.passed || last.objection) ? last : undefined;
    // No command of the body has failed if the comparison was in a clean-up handler.
    const blamed = command === undefined && last?.passed === false ? last : failed;
    if (blamed?.objection) refuse(blamed.at, blamed.objection);
    const { comparison, hasSetUp } = expectations?.remainder(command?.at, failed !== undefined) ?? {};
    if (comparison && command && !failed)
      refuse(comparison, declined('a command before the comparison failed', command.at));
    if (hasSetUp)
      this.missingSetUp ??= declined('an earlier test failed before it had done its set-up', command?.at ?? testAt);
  }

  /** Returns the code that wrote the expected file, or the path of the kept file that it is or was copied from. */
  private sourceOf(comparison: Comparison, expected: ReadFile): WrittenText | string | Declined {
    const { job, keptFiles } = this;
    const source = keptFiles.direct(job, expected.path) ?? comparison.source();
    if (typeof source === 'string' || source.kind !== 'copy') return source;
    return (
      keptFiles.copied(job, source, expected.content) ??
      declined('the expected file is a copy, and its original is not a file in the directory of the script')
    );
  }

  private objectionTo(test: ReadyTest, actual: ReadFile): Declined | undefined {
    if (test.expectation === 'failure' || test.expectation === 'unstable')
      return declined('the test is a known breakage');
    if (test.flaw) return declined('the test has a lint error');
    if (test.setUp) return declined('the test is not selected');
    return hasSecret(this.job, actual.content) ? HAS_SECRET : this.missingSetUp;
  }

  private propose(
    traced: Traced,
    comparison: Comparison,
    source: WrittenText | string | Declined,
    { content: before }: ReadFile,
    { content: actual }: ReadFile,
  ): Update | Declined {
    if (typeof source !== 'string' && source.kind === 'declined') return source;
    if (before === actual) return declined('the two files are the same, but the helper failed');
    if (typeof source === 'string') {
      const edit = { command: source, file: source, before, start: 0, end: before.length, text: actual };
      const sourceAt = { file: shortPath(source), line: 1, column: 1 };
      const objection = comparison.otherUse(bytesOf(basename(source))) ?? this.localPathIn(actual);
      return objection ?? { ...traced, sourceAt, expected: before, actual, newText: [actual], edits: [edit] };
    }
    if (actual.length > LONGEST_IN_SCRIPT) return declined('the output is too long to put in a script');
    const rewritten = source.rewrite(actual, commonText(before, actual));
    if (rewritten.kind === 'declined') return rewritten;
    const edits = rewritten.edits.map((edit) => ({ ...edit, file: realPathOf(edit.file) }));
    const newText = rewritten.newLines.split(/[\0\n]/);
    return (
      this.localPathIn(rewritten.newLines) ?? {
        ...traced,
        sourceAt: source.at,
        expected: before,
        actual,
        newText,
        edits,
      }
    );
  }

  /** Returns a reason to decline if the text contains a path that would be different in another checkout. */
  private localPathIn(text: string): Declined | undefined {
    // The space in the trash directory's name may have been escaped, so only the text after it is searched for.
    const name = basename(this.trash ?? '').replace(/^trash /, '');
    if ((name !== '' && text.includes(bytesOf(name))) || /trash.{1,4}directory\./.test(text))
      return declined('the output contains the path of the trash directory');
    const hasDirectory = localDirectories(this.job).some((directory) => text.includes(bytesOf(directory)));
    return hasDirectory ? declined('the output contains the absolute path of the project') : undefined;
  }
}
