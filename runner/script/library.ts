import { existsSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import type { Sourced } from '../plugin.js';
import { DIST } from '../installation.js';
import type { Job, Settings } from './job.js';
import { altersShell, type LibraryFile, libraryFile } from './library-file.js';
import { type Part, PARTS } from './library-parts.js';
import type { LibraryMessage } from './protocol.js';
import { assignments } from '../quote.js';
import { scriptName } from './select.js';
import type { Trash } from './trash.js';

type Of<Kind extends LibraryMessage['kind']> = LibraryMessage & { kind: Kind };

export type Way = 'built-in' | 'adopt' | 'passthrough';

/** Decides, from what the script sources, where it gets its library. */
export class Library {
  way: Way | undefined;
  /** The file that was adopted, or that could not be. */
  path: string | undefined;
  /** The functions that an adopted library keeps. */
  kept: Part[] = [];
  /** The options to start the script again with, if its own library must carry them out. */
  restartWith: string[] | undefined;
  private readonly seen: (LibraryFile & { path: string; cwd: string })[] = [];

  constructor(
    private readonly job: Job,
    private readonly settings: Settings,
    private readonly trash: Trash,
    private readonly content: Buffer,
    private readonly sourced: Sourced,
  ) {}

  /** Throws if the script cannot go on. */
  async receive(message: LibraryMessage): Promise<string> {
    switch (message.kind) {
      case 'source':
        return this.way ? ':' : this.source(message);
      case 'loaded':
        return this.loaded(message);
      case 'builtin':
        return this.builtin(message);
    }
  }

  /** Whether the built-in library is loaded in this file's place. */
  replaces({ standsForBuiltin, isLibrary }: LibraryFile): boolean {
    const { lib } = this.settings;
    return lib === 'builtin' ? standsForBuiltin || isLibrary : lib === 'auto' && standsForBuiltin;
  }

  builtinVariables(trash: string): string {
    const { paths, complete } = this.sourced;
    const eager =
      !complete || altersShell(this.content.toString('latin1')) || paths.some((path) => libraryFile(path).altersShell);
    return this.variables({
      shtest_eager: eager ? 't' : '',
      TRASH_DIRECTORY: trash,
      this_test: scriptName(this.job.script.path),
      shtest_test_directory: resolve(dirname(this.job.script.path)),
      shtest_node: process.execPath,
      shtest_dist: DIST,
    });
  }

  private async builtin({ cwd, outputDirectory }: Of<'builtin' | 'source'>): Promise<string> {
    this.way = 'built-in';
    this.trash.claim(outputDirectory && resolve(cwd, outputDirectory));
    return this.builtinVariables(await this.trash.create());
  }

  private async source(message: Of<'source'>): Promise<string> {
    const { debug } = this.settings;
    const { cwd, outputDirectory } = message;
    const path = locate(message);
    const file = libraryFile(path);
    if (this.replaces(file)) return `${await this.builtin(message)}; shtest_replace_library`;
    if (file.fault) throw new Error(`${path} ${file.fault}`);
    this.seen.push({ path, cwd, ...file });
    if (!file.isLibrary) return ':';
    // A library acts on these as it loads. As variables, unlike as options, an old one can overlook them.
    const root = this.trash.claim(outputDirectory && resolve(cwd, outputDirectory));
    const presets = assignments({ ...(root && { root }), ...(debug && { debug: 't' }) });
    return `${presets || ':'}; shtest_watch ${this.seen.length - 1}`;
  }

  private loaded({ index, tests, directories, cwd }: Of<'loaded'>): string {
    const main = this.seen[index];
    // Its own parts and its extensions.
    const files = this.seen.slice(index);
    const definer = [...files, ...this.seen].find(({ defines }) => defines.includes('test_expect_success'));
    // That function may be in a file that is yet to come.
    if (!main || !definer) return ':';
    this.path = main.path;
    // Tests that ran while it loaded have printed their own TAP.
    if (definer.unusual.includes('test_expect_success') || tests > 0 || this.settings.lib !== 'auto')
      return this.passThrough();

    this.way = 'adopt';
    this.trash.adopt(
      directories.map((directory) => resolve(main.cwd, directory)),
      main.cwd,
      cwd,
    );
    this.kept = PARTS.filter((part) => {
      const definers = files.filter(({ defines }) => defines.includes(part));
      return definers.length > 1 || (part.endsWith('_') && definers.some(({ unusual }) => unusual.includes(part)));
    });
    const flags = Object.fromEntries(files.flatMap(({ exitFlags }) => exitFlags.map((flag) => [flag, 't'])));
    return `${this.variables({ ...flags, shtest_kept: this.kept.join(' '), shtest_clears_trap: main.clearsTrap ? 't' : '' })}; shtest_adopt`;
  }

  private passThrough(): string {
    this.way = 'passthrough';
    const known = this.seen.flatMap(({ options }) => options);
    const options = this.settings.forwarded.filter((option) => known.includes(option.replace(/=.*/s, '')));
    if (options.length === 0) return 'shtest_pass_through';
    this.restartWith = options;
    return 'trap - EXIT; exit 0';
  }

  private variables(more: Record<string, string>): string {
    const { verbose, log, trace, debug, immediate } = this.settings;
    const flag = (on: boolean): string => (on ? 't' : '');
    const aliases =
      this.content.includes('expand_aliases') || this.seen.some(({ expandsAliases }) => expandsAliases)
        ? ' shtest_aliases=on'
        : '';
    return `${assignments(more)}${aliases} ${assignments({
      verbose: flag(verbose || log === 'verbose'),
      trace: flag(trace),
      debug: flag(debug),
      immediate: flag(immediate),
      shtest_timed: flag(this.job.timeout !== undefined),
      shtest_attached: flag(this.job.attached),
      shtest_term: process.env.TERM ?? '',
      shtest_shell: this.job.interpreter.command[0] ?? 'sh',
    })}`;
  }
}

/** As `.` does: a bare name is looked for in PATH, and by bash in the working directory too. */
function locate({ file, cwd, searchPath }: Of<'source'>): string {
  const places = file.includes('/') ? [] : searchPath.split(delimiter);
  return places.map((place) => resolve(cwd, place, file)).find(existsSync) ?? resolve(cwd, file);
}
