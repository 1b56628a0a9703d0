/** Instruments one script, and explains its failed tests. See docs/internals/instrumentation.md. */
import { isAbsolute } from 'node:path';
import { realPathOf, resolve, shortPath } from '../../text/paths.js';
import type { InstrumentedFile, Marks, PreparedBody } from '../../language/probes.js';
import type { Definition, RunningTest } from '../../plugin.js';
import type { Cause, Diagnostics } from '../../report/events.js';
import { libraryFile } from '../library/file.js';
import { type Answer, ANSWERS, type Of } from '../protocol/messages.js';
import type { Script } from '../script.js';
import { removeFromTemporary } from '../trash/remove.js';
import { locationText } from '../verdicts/locations.js';
import type { Test } from '../verdicts/machine.js';
import { marksFor } from './marks.js';
import { causeOf } from './cause.js';
import { Copies, type Leave } from './copies.js';
import { overlaidCopy } from './overlay.js';
import { type Ending, pathOf } from './path.js';
import { readEnd } from './read.js';
import { readFailureLog } from './failure-log.js';
import { redactorFor } from '../../report/redaction/redactor.js';

/** How much of the end of a failure log is read. */
const LOG_BYTES = 16 * 1024 * 1024;
const EMPTY_LOG = Buffer.alloc(0);
const LARGEST_COPY = 4 * 1024 * 1024;
const UNPREPARED: PreparedBody = { check: 'plain', link: () => undefined };

export class Explainer {
  /** Whether the shell reads a copy of the script, so that a change to the original cannot affect it. */
  scriptIsCopied = false;
  private readonly copies: Copies;
  private pendingScript: { name: string; file: InstrumentedFile; leave: Leave } | undefined;
  private marksOfBodies: Marks | undefined;
  private lastLog: Buffer | undefined;

  /** `directory` is the one that contains the script's FIFOs. */
  constructor(
    private readonly script: Script,
    private readonly directory: string,
  ) {
    this.copies = new Copies(`${directory}/copies`);
  }

  /**
   * Prepares a copy of the script, which the shell knows by `name`, if one is needed. Returns whether there is one. If
   * so, the shell must call `shtest_locate`.
   */
  copyScript(name: string, leave: Leave): boolean {
    const { job, path, content, lint } = this.script;
    const file =
      this.probeScript() ?? (job.runsFromCopy ? lint.inspection?.copyOf({ path, content }, undefined) : undefined);
    this.pendingScript = file && { name, file, leave };
    return file !== undefined;
  }

  /** Writes a copy of the script that starts with `head`, and returns the directory from which `name` leads to it. */
  copyScriptToExecute(name: string, head: string): string | undefined {
    const content = this.probeScript()?.content ?? this.script.content;
    const directory = this.copies.add(name, Buffer.concat([Buffer.from(head), content]));
    this.scriptIsCopied = directory !== undefined;
    return directory;
  }

  /** Tells the shell how to load a file. After `copyScript`, the first question is about the script itself. */
  locate({ file: name, cwd, shell }: Of<'locate'>): Answer {
    const script = this.pendingScript;
    this.pendingScript = undefined;
    if (script) {
      const answer = this.copies.load(script.name, script.file, shell, script.leave);
      this.scriptIsCopied = answer[0] !== ANSWERS.goOn()[0];
      return answer;
    }
    const { job, path, library } = this.script;
    if (!library.mode && realPathOf(resolve(cwd, name)) === realPathOf(path)) {
      // The script has restarted itself under bash.
      const again = job.overlay && this.probeScript();
      return again ? this.copies.load(name, again, shell, 'exit') : ANSWERS.goOn();
    }
    const file = this.probeSourced(name, cwd);
    return file ? this.copies.load(name, file, shell, 'return') : ANSWERS.goOn();
  }

  prepare(test: RunningTest, definition: Definition | undefined): PreparedBody {
    return this.script.lint.inspection?.prepare(test, definition, (this.marksOfBodies ??= this.marks)) ?? UNPREPARED;
  }

  probeLate(test: Test | undefined, { status }: Of<'failing'>): Answer {
    const probe = test?.prepared?.lateProbe?.(this.script.output.progress.link);
    return probe ? ANSWERS.probeLate(status, probe) : ANSWERS.goOn();
  }

  causeOf({ prepared, number }: Test, ending: Ending): Cause {
    const { job, path } = this.script;
    if (!prepared || !job.explain) return {};
    const log = readFailureLog(this.restoreNames(this.lastLog ?? this.logOf(number)).toString('latin1'));
    const steps = pathOf(log, (id) => prepared.site?.(id), ending);
    return causeOf(steps, prepared.excerpt?.(ending.link), redactorFor(path));
  }

  /**
   * Returns the command that updates the expectation, if the test failed in a comparison that allows that. It names the
   * whole script if no location selects the test.
   */
  updateCommand(test: Test, { command, stack }: Partial<Diagnostics>): string | undefined {
    const { definition, expectation, flaw } = test;
    const { job, run, path, lint } = this.script;
    if (!run.settings.update || !command?.at || flaw || expectation !== 'success') return undefined;
    const expectations = lint.inspection?.expectations(job.comparisons);
    expectations?.begin(definition);
    if (!expectations?.mayUpdate(command.at, stack?.[0]?.at)) return undefined;
    const { argument } = lint.locationOf(test);
    return run.settings.update(argument ? locationText(path, argument) : path);
  }

  restoreNames(printed: Buffer): Buffer {
    return this.copies.restoreNames(printed);
  }

  /**
   * Removes copies and logs, and returns whether that worked. `open` is the test that was running when the shell
   * ended.
   */
  clear(open: Test | undefined): boolean {
    this.lastLog = open ? this.logOf(open.number) : EMPTY_LOG;
    return removeFromTemporary(this.directory, /^(?:copies|failures\.\d+)$/);
  }

  private get marks(): Marks {
    const { job, switches, library } = this.script;
    const abrupt = library.kept.some((name) => /^test_(?:eval|run|expect)_/.test(name));
    return marksFor({ explain: job.explain, traced: switches.trace, abrupt, shell: job.interpreter.realName });
  }

  private logOf(number: number): Buffer {
    return readEnd(`${this.directory}/failures.${number}`, LOG_BYTES) ?? EMPTY_LOG;
  }

  private probeScript(): InstrumentedFile | undefined {
    const { job, path, content, lint, run } = this.script;
    const wantsProbes = lint.definitions.length > 0 && run.settings.lib !== 'own';
    return wantsProbes || job.overlay ? this.probe({ path, content }) : undefined;
  }

  private probeSourced(file: string, cwd: string): InstrumentedFile | undefined {
    const { library, language } = this.script;
    if (library.mode === 'passthrough' || library.loading) return undefined;
    // In /proc and /dev the runner would read its own files. A name that is not UTF-8 cannot be passed back.
    if (/^\/(?:proc|dev\/(?!shm\/))|\ufffd/.test(file)) return undefined;
    // Do not use resolve(), which removes `..` before it follows a symbolic link.
    const path = isAbsolute(file) ? file : `${cwd}/${file}`;
    const { standsForBuiltin, parts } = libraryFile(path, language);
    const content = standsForBuiltin || parts.length > 0 ? undefined : readEnd(path, LARGEST_COPY + 1);
    if (!content || content.length > LARGEST_COPY) return undefined;
    return this.probe({ path: shortPath(resolve(path)), content });
  }

  private probe(file: Pick<Script, 'path' | 'content'>): InstrumentedFile | undefined {
    const { probes } = this.marks;
    if (this.script.job.overlay) return overlaidCopy(this.script, file, probes);
    return probes && this.script.lint.inspection?.probe(file, probes);
  }
}
