/** One script's probes: hands them out, and reads what they found if a test fails. See docs/explaining.md. */
import { isAbsolute, resolve } from 'node:path';
import { succeeds } from '../../../errors.js';
import { bytesOf, shortPath } from '../../../paths.js';
import type { Definition, Marks, PreparedBody, Probes, RunningTest } from '../../../plugin.js';
import type { Cause } from '../../../report/events.js';
import { libraryFile } from '../../library/file.js';
import { type Answer, ANSWERS, type Of } from '../../protocol/messages.js';
import type { Script } from '../../script.js';
import { removeFromTemporary } from '../../trash/remove.js';
import type { Test } from '../machine.js';
import { marksFor } from '../marks.js';
import { causeOf } from './cause.js';
import { Copies } from './copies.js';
import { type Ending, pathOf } from './path.js';
import { COME_BACK } from './probes.js';
import { readEnd } from './read.js';
import { readTrail } from './trail.js';

/** The end of a trail is all that counts. */
const TRAIL_BYTES = 16 * 1024 * 1024;
const LARGEST_COPY = 4 * 1024 * 1024;

export class Explainer {
  private readonly copies: Copies;
  private copyOfScript: Answer | undefined;
  private hasProbed = false;
  private marksOfBodies: Marks | undefined;
  private lastTrail: string | undefined;

  /** `directory` is that of the script's FIFOs. */
  constructor(
    private readonly script: Script,
    private readonly directory: string,
  ) {
    this.copies = new Copies(`${directory}/copies`);
  }

  /** Says whether the script, which the shell knows by `name`, is to be loaded from a copy. */
  copyScript(name: string): boolean {
    const { path, content, lint, run } = this.script;
    const { probes } = this.marks;
    // From another directory, a relative name can lead to the copy, and then nothing can tell the two apart.
    const keepsName = !isAbsolute(name);
    const isOurs = lint.definitions.length > 0 && run.settings.lib !== 'own';
    const probed = probes && isOurs ? lint.probe({ path, content }, probes, keepsName) : undefined;
    const prefix = probed && this.copy(name, keepsName ? Buffer.concat([Buffer.from(COME_BACK), probed]) : probed);
    if (prefix) this.copyOfScript = keepsName ? ANSWERS.visitCopy(prefix) : ANSWERS.useCopy(prefix + name);
    return this.copyOfScript !== undefined;
  }

  /** The first question of a script that has a copy is about itself. */
  locate({ file, cwd }: Of<'locate'>): Answer {
    const { copyOfScript, script, marks } = this;
    this.copyOfScript = undefined;
    if (copyOfScript) return copyOfScript;
    const isPlain = marks.probes && script.library.way !== 'passthrough' && !script.library.loading;
    const probed = isPlain && this.probeSourced(file, cwd, marks.probes);
    const prefix = probed && this.copy(file, probed);
    return prefix ? ANSWERS.useCopy(prefix + file) : ANSWERS.goOn();
  }

  prepare(test: RunningTest, definition: Definition | undefined): PreparedBody {
    const prepared = this.script.lint.prepare(test, definition, (this.marksOfBodies ??= this.marks));
    this.hasProbed ||= prepared.marked !== undefined && prepared.site !== undefined;
    return prepared;
  }

  probeLate(test: Test | undefined, { status }: Of<'failing'>): Answer {
    const probe = test?.prepared?.lateProbe?.(this.script.output.progress.link);
    return probe ? ANSWERS.probeLate(status, probe) : ANSWERS.goOn();
  }

  causeOf({ prepared, number, body }: Test, ending: Ending): Cause {
    const { job } = this.script;
    if (!prepared || !job.explain) return {};
    const trail = readTrail(this.copies.restoreNames(this.lastTrail ?? this.trailOf(number)));
    const steps = pathOf(trail, (id) => prepared.site?.(id), ending);
    return causeOf(steps, prepared.excerpt?.(ending.link), job.env, body.toString('latin1'));
  }

  /** For what the shell prints. One small write is never split between two reads. */
  restoreNames(chunk: Buffer): Buffer {
    if (this.copies.isEmpty || !chunk.includes('/copies/')) return chunk;
    return Buffer.from(this.copies.restoreNames(chunk.toString('latin1')), 'latin1');
  }

  /** Says whether the directory is fit for another script. `open` is the test that the shell has ended in. */
  clear(open: Test | undefined): boolean {
    this.lastTrail = open ? this.trailOf(open.number) : '';
    if (!this.hasProbed && this.copies.isEmpty) return true;
    return removeFromTemporary(this.directory, /^(?:copies|trail\.\d+)$/);
  }

  private get marks(): Marks {
    const { job, switches, library } = this.script;
    const abrupt = job.timeout !== undefined || library.kept.some((name) => /^test_(?:eval|run|expect)_/.test(name));
    return marksFor({ explain: job.explain, traced: switches.trace, abrupt });
  }

  private trailOf(number: number): string {
    return readEnd(`${this.directory}/trail.${number}`, TRAIL_BYTES)?.bytes.toString('latin1') ?? '';
  }

  private probeSourced(file: string, cwd: string, probes: Probes): Buffer | undefined {
    const { lint, plugins } = this.script;
    // These would be the runner's own, and a name that is not UTF-8 cannot be spelt again.
    if (/^\/(?:proc|dev\/(?!shm\/))|\ufffd/.test(file)) return undefined;
    // Not resolve(), which takes `..` before it follows a link.
    const path = isAbsolute(file) ? file : `${cwd}/${file}`;
    const { standsForBuiltin, parts } = libraryFile(path, plugins);
    const read = standsForBuiltin || parts.length > 0 ? undefined : readEnd(path, LARGEST_COPY);
    return read?.isWhole
      ? lint.probe({ path: shortPath(resolve(path)), content: read.bytes }, probes, false)
      : undefined;
  }

  /** If it cannot be written, the file loads as it is. */
  private copy(name: string, content: Buffer): string | undefined {
    // A working directory that is not UTF-8 has one name here and another in the shell.
    if (bytesOf(name) !== Buffer.from(name).toString('latin1')) return undefined;
    let prefix: string | undefined;
    succeeds(() => (prefix = this.copies.add(name, content)));
    return prefix;
  }
}
