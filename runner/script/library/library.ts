import { existsSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { resolve } from '../../text/paths.js';
import { DIST } from '../../installation.js';
import { scriptName } from '../../script-name.js';
import type { Job, Settings, Switches } from '../job.js';
import { type Answer, ANSWERS, type LibraryMessage, type Of } from '../protocol/messages.js';
import type { Word } from '../process/words.js';
import type { Trash } from '../trash/trash.js';
import { type LibraryFile, libraryFile } from './file.js';
import { functionsToKeep } from './functions.js';
import { redactorFor } from '../../report/redaction/redactor.js';

export type LibraryMode = 'built-in' | 'adopt' | 'passthrough';

/** The variables that test libraries reset when they load. A value from shtest.yaml is set again afterwards. */
const RESET_BY_LIBRARIES =
  /^(LANG|LANGUAGE|LC_\w+|TZ|TERM|COLUMNS|PAGER|EDITOR|VISUAL|HOME|CDPATH|GREP_OPTIONS|XDG_\w+)$/;
const SWITCHES = ['verbose', 'debug', 'immediate', 'trace'] as const;

/** Chooses a script's library mode from the files that it sources. */
export class Library {
  mode: LibraryMode | undefined;
  /** The main file of the script's own library, whether or not it was adopted. */
  path: string | undefined;
  /** The names of the adopted library's functions that the harness still calls. */
  kept: string[] = [];
  /**
   * In passthrough mode, the options that the library supports. If there are any, the script is restarted with them.
   */
  options: string[] = [];
  readonly seen: { path: string; cwd: string; file: LibraryFile }[] = [];
  private root: string | undefined;
  /** The main file of the script's own library, while it is being sourced. */
  private loadingFile: LibraryFile | undefined;

  /** This class updates `switches` when the script's variables turn an option on. */
  constructor(
    private readonly job: Job,
    private readonly settings: Settings,
    private readonly switches: Switches,
    private readonly trash: Trash,
    private readonly content: Buffer,
    private readonly sourced: readonly string[],
  ) {}

  /** Whether the script's own library is being sourced. */
  get loading(): boolean {
    return this.loadingFile !== undefined;
  }

  /** Returns the answer to a message about the library. Throws if the script cannot continue. */
  async receive(message: LibraryMessage): Promise<Answer> {
    if (message.kind === 'builtin') return this.builtin(message);
    if (message.kind === 'loaded') return this.loaded(message);
    return this.mode ? ANSWERS.goOn() : this.source(message);
  }

  private async source(message: Of<'source'>): Promise<Answer> {
    const { lib, debug } = this.settings;
    const { cwd } = message;
    const path = locate(message);
    const file = libraryFile(path, this.job.language);
    if (lib !== 'own' && file.standsForBuiltin) return this.builtin(message);
    if (lib === 'builtin' && file.isLibrary) {
      // If the library's main file is still to come, replace that one. The built-in functions then override these.
      const mainComesLater = !file.runsTests && this.sourcedFiles().some(({ runsTests }) => runsTests);
      return mainComesLater ? ANSWERS.goOn() : this.builtin(message);
    }
    if (file.fault) throw new Error(`${path} ${file.fault}`);
    this.seen.push({ path, cwd, file });
    const nested = this.loading;
    const isMain = file.isLibrary && !this.isPartOfLoadingLibrary(file);
    if (isMain) {
      this.loadingFile = file;
      const isRead = (name: string): boolean =>
        [file, ...this.sourcedFiles()].some(({ isLibrary, text }) => isLibrary && text.includes(name));
      this.root = await this.trash.makeRoom(outputDirectory(message, isRead));
    }
    // A library that removes nothing may rely on a directory that is already there.
    if (this.loading && file.text.includes('rm -')) await this.trash.protectExisting();
    return isMain
      ? ANSWERS.watch(this.seen.length - 1, this.root ?? '', debug ? 't' : '', nested ? 't' : '')
      : ANSWERS.goOn();
  }

  /**
   * Returns whether a file that is sourced while a library loads is a part of that library. If it is not, the outer
   * file is a wrapper that replaces some functions, and this one is the library itself.
   */
  private isPartOfLoadingLibrary(file: LibraryFile): boolean {
    if (!this.loadingFile) return false;
    return !file.definesDone || (this.loadingFile.runsTests === true && !file.runsTests);
  }

  private async builtin(message: LibraryMessage): Promise<Answer> {
    const { cwd } = message;
    const { script, keepCwd } = this.job;
    this.mode = 'built-in';
    const variables = {
      TRASH_DIRECTORY: await this.trash.create(outputDirectory(message, () => true)),
      this_test: scriptName(script.path),
      shtest_start: cwd,
      shtest_build_tests: keepCwd ? resolve() : '',
      shtest_test_directory: resolve(dirname(script.path)),
      shtest_node: process.execPath,
      shtest_dist: DIST,
    };
    return ANSWERS.useBuiltin(...this.takeOver(message, variables));
  }

  private loaded(message: Of<'loaded'>): Answer {
    const { index, tests, watches, directories, cwd } = message;
    const main = this.seen[index];
    this.loadingFile = undefined;
    const all = this.seen.flatMap(({ file }) => file.parts);
    const since = this.seen.slice(index).flatMap(({ file }) => file.parts);
    const first = [...since, ...all].find(({ name }) => name === 'test_expect_success');
    // The rest of the library may be in a file that is sourced later.
    const lacksRunner = first?.followsConvention && !all.some(({ name }) => name === 'test_run_');
    if (!main || !first || !message.hasTestDone || lacksRunner) return ANSWERS.goOn();
    this.path = main.path;
    const kept = functionsToKeep(all, watches || this.settings.libraryArguments.length > 0);
    // Tests that ran while the library loaded have already printed their own TAP.
    if (!first.followsConvention || !kept || tests > 0 || this.settings.lib !== 'auto') return this.passThrough();

    this.mode = 'adopt';
    this.kept = kept.map(({ name }) => name);
    this.trash.adopt(
      directories.map((directory) => resolve(main.cwd, directory)),
      cwd,
    );
    const variables: Record<string, Word> = { shtest_kept: this.kept.join(' ') };
    for (const { exitFlags } of all) for (const name of exitFlags) variables[name] = 't';
    for (const { name, body } of kept) variables[`shtest_own_${name}`] = body;
    return ANSWERS.adopt(...this.takeOver(message, variables));
  }

  private passThrough(): Answer {
    this.mode = 'passthrough';
    const wanted = [...this.settings.forwarded, ...(this.root && this.settings.root ? [`--root=${this.root}`] : [])];
    const libraries = wanted.length > 0 ? this.seen.filter(({ file }) => file.isLibrary) : [];
    const accepted = libraries.flatMap(({ file }) =>
      this.job.language.acceptedOptions(Buffer.from(file.text, 'latin1')),
    );
    this.options = wanted.filter((option) => accepted.includes(option.split('=')[0] ?? ''));
    return this.options.length > 0 ? ANSWERS.quit() : ANSWERS.passThrough();
  }

  /** Returns whether the text occurs in the script, or in a sourced file that is not part of the library. */
  private scriptMentions(text: string): boolean {
    const isScriptCode = ({ isLibrary, parts }: LibraryFile): boolean =>
      !isLibrary && !parts.some(({ name }) => name === 'test_expect_success');
    return (
      this.content.includes(text) || this.sourcedFiles().some((file) => isScriptCode(file) && file.text.includes(text))
    );
  }

  /** Returns the files that the script is known to source, whether or not it has done so yet. */
  private sourcedFiles(): LibraryFile[] {
    return this.sourced.map((path) => libraryFile(path, this.job.language));
  }

  private takeOver({ switches: asked }: LibraryMessage, variables: Record<string, Word>): Word[] {
    const { job, switches } = this;
    switches.verbose ||= asked.trace;
    for (const name of SWITCHES) {
      switches[name] ||= asked[name];
      if (switches[name] || this.mode === 'built-in') variables[name] = switches[name] ? 't' : '';
    }
    if (this.content.includes('expand_aliases') || this.seen.some(({ file }) => file.text.includes('expand_aliases')))
      variables.shtest_aliases = 'on';
    variables.shtest_sets_traps = this.scriptMentions('trap ') ? 't' : '';
    variables.shtest_secrets = redactorFor(job.script.path)
      .watched.map(({ name, variable }) => `"${name}=\${${variable}-}"`)
      .join(' ');
    variables.shtest_timed = job.timeout === undefined ? '' : 't';
    variables.shtest_has_hook = job.beforeTest ? 't' : '';
    variables.shtest_attached = job.attached ? 't' : '';
    variables.shtest_term = process.env.TERM ?? '';
    variables.shtest_shell = job.interpreter.command[0] ?? 'sh';
    const exports = Object.keys(job.configured)
      .filter((name) => RESET_BY_LIBRARIES.test(name))
      .map((name) => `${name}=${job.configured[name]}`);
    if (exports.some((each) => /^(LANG=|LC_)/.test(each))) exports.unshift('LC_ALL=');
    return [...Object.entries(variables).flat(), '--', ...exports];
  }
}

/** Returns the path that `.` will read. A name without a slash is looked up in PATH, then in the working directory. */
function locate({ file, cwd, searchPath }: Of<'source'>): string {
  const places = file.includes('/') ? [] : searchPath.split(delimiter);
  return places.map((place) => resolve(cwd, place, file)).find(existsSync) ?? resolve(cwd, file);
}

/** Returns the directory in the first output variable that is set and that the library reads, or the empty string. */
function outputDirectory({ cwd, outputVariables }: LibraryMessage, isRead: (name: string) => boolean): string {
  const [, directory] = Object.entries(outputVariables).find(([name, value]) => value && isRead(name)) ?? [];
  return directory ? resolve(cwd, directory) : '';
}
