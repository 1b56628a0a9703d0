/** Watches the comparisons in one run of a script. This is the runner's side of harness/update.sh. */
import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { succeeds } from '../errors.js';
import { HARNESS } from '../installation.js';
import type { ComparedFile, ComparisonCall, Expectations } from '../language/expectations.js';
import { redactorFor } from '../report/redaction/redactor.js';
import type { BeforeTestHook, HookContext, ReadyTest, ShellSteps } from '../script/before-test.js';
import { GAP } from '../script/explain/marks.js';
import { readEnd } from '../script/explain/read.js';
import type { Job } from '../script/job.js';
import { Fifo } from '../script/protocol/fifo.js';
import { ANSWERS, type Of } from '../script/protocol/messages.js';
import { removeFromTemporary } from '../script/trash/remove.js';
import { asBytes, bytesIn } from '../text/bytes.js';
import { pathFromBytes } from '../text/paths.js';

const LARGEST_FILE = 32 * 1024 * 1024;
const STANDARD_INPUT = ['-', '/dev/stdin'];

/** One call of a comparison helper. */
export interface Compared extends Omit<ComparisonCall, 'files'> {
  /** The test's number and the comparison's position in it, which identify it in every run of the script. */
  readonly key: string;
  readonly test: ReadyTest;
  /** The two files that it compared. Undefined unless two of its arguments name regular files. */
  readonly files: readonly [ReadFile, ReadFile] | undefined;
}

export interface ReadFile extends ComparedFile {
  readonly path: string;
}

export interface ComparisonListener {
  begin?(test: ReadyTest, expectations: Expectations, trash: string | undefined): void;
  /** Returns the result that the helper should give instead of its own, if any. */
  compared(comparison: Compared): 'pass' | 'fail' | undefined;
}

export class ComparisonHook implements BeforeTestHook {
  private readonly expectations: Expectations | undefined;
  private readonly libraryBodies = new Map<string, Buffer>();
  private replies: Fifo | undefined;
  private test: ReadyTest | undefined;
  private count = 0;

  constructor(
    private readonly job: Job,
    private readonly context: HookContext,
    private readonly listener: ComparisonListener,
  ) {
    this.expectations = context.inspection?.expectations(job.comparisons);
    for (const path of context.takenOver ? context.libraryFiles : [`${HARNESS}/lib/compare.sh`])
      succeeds(() => {
        for (const { name, body } of job.language.functions({ path, content: readFileSync(path) }, job.comparisons))
          this.libraryBodies.set(name, body);
      });
  }

  async *before(test: ReadyTest): ShellSteps {
    const { expectations, context, job } = this;
    if (!expectations) return;
    // An earlier test may have run in a subshell, so this is loaded each time.
    yield ANSWERS.include('update.sh');
    this.replies ??= new Fifo(`${context.workerDirectory}/comparison-replies`);
    this.test = test;
    this.count = 0;
    expectations.begin(test.definition);
    this.listener.begin?.(test, expectations, context.trash);
    // The script may have defined a helper anew since the last test.
    yield ANSWERS.watchComparisons(
      ...job.comparisons.flatMap((name) => {
        const body = expectations.functionBody(name, !context.takenOver) ?? this.libraryBodies.get(name);
        const isMissing = body === undefined && name.startsWith('test_');
        return body === 'uncertain' || isMissing ? [] : [name, body ?? ''];
      }),
    );
  }

  compared({ status, cwd, input, words }: Of<'compared'>): void {
    const { test, context, listener } = this;
    const [previous, helper = '', ...args] = bytesIn(words).split(GAP).slice(0, -1);
    let reply: string | undefined;
    try {
      if (status !== 0) this.learnSecrets();
      const [first, second] = args.flatMap((name) => readArgument(name, cwd, input) ?? []);
      if (test && context.runningTest()?.number === test.number)
        reply = listener.compared({
          key: `${test.number}.${++this.count}`,
          test,
          helper,
          link: context.runningCommand(),
          afterFailure: previous !== '0' || (status !== 0 && context.missesCommand()),
          passed: status === 0,
          files: first && second && [first, second],
        });
    } finally {
      this.replies?.write(`${reply ?? ''}\n`);
    }
  }

  async end(): Promise<void> {
    this.replies?.close();
    removeFromTemporary(this.context.workerDirectory, /^comparison-/);
  }

  private learnSecrets(): void {
    const file = `${this.context.workerDirectory}/comparison-environment`;
    for (const assignment of existsSync(file) ? readFileSync(file, 'utf8').split('\0') : [])
      redactorFor(this.job.script.path).addAssignment(assignment);
  }
}

function readArgument(argument: string, cwd: string, input: string): ReadFile | undefined {
  const isInput = STANDARD_INPUT.includes(argument);
  const named = pathFromBytes(argument);
  const path = isInput ? input : isAbsolute(named) ? named : `${cwd}/${named}`;
  if (path === '/dev/null') return { name: asBytes(argument), path, content: asBytes('') };
  // In /proc and /dev the runner would read its own files.
  const content = /^\/(?:proc|dev\/(?!shm\/))/.test(path) ? undefined : readEnd(path, LARGEST_FILE + 1);
  if (!content || content.length > LARGEST_FILE) return undefined;
  return { name: asBytes(isInput ? '-' : argument), path, content: bytesIn(content) };
}
