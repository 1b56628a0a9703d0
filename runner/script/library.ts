import { existsSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import type { Sourced } from '../plugin.js';
import type { Job, Settings } from './job.js';
import { describeLibrary, type LibraryFile, libraryFile } from './library-file.js';
import { DIST } from './installation.js';
import type { LibraryMessage } from './protocol.js';
import { assignments } from './quote.js';
import { scriptName } from './select.js';
import type { Trash } from './trash.js';

export type Way = 'built-in' | 'adopt' | 'passthrough';

/**
 * How to start a script.
 * - `bare`: without the harness, for it cannot reach a library.
 * - `builtin`: with the built-in library loaded, for it calls test functions and sources nothing.
 * - `builtin-outside`: the same, but not yet in the trash directory, for it sources files that hold no library.
 * - `on-demand`: ready for either, for what it sources is not all known.
 * - `watch`: ready for the library that it sources.
 */
export type Opening = 'bare' | 'builtin' | 'builtin-outside' | 'on-demand' | 'watch';

export function chooseOpening(content: Buffer, { paths, complete }: Sourced, definitions: number, lib: Settings['lib']): Opening {
  const sourced = paths.map(libraryFile);
  if (sourced.some((file) => file.isLibrary || file.standsForBuiltin)) return 'watch';
  const known = complete && paths.every((path) => existsSync(path));
  if (lib === 'own' || describeLibrary(content).isLibrary) return known ? 'bare' : 'watch';
  if (!known) return 'on-demand';
  if (definitions === 0 && !/^[^#\n]*\b(test_expect_\w+|test_done)\b/m.test(content.toString('latin1'))) return 'bare';
  return paths.length > 0 ? 'builtin-outside' : 'builtin';
}

/** Whether the script, or a wrapper, puts a `test_done` of its own over its library's. */
export function redefinesDone(content: Buffer, { paths }: Sourced): boolean {
  return [describeLibrary(content), ...paths.map(libraryFile)].filter((file) => file.isLibrary || file.standsForBuiltin).length > 1;
}

/** Decides, from what the script sources, where it gets its library. */
export class Library {
  way: Way | undefined;
  /** The file that was adopted, or that could not be. */
  path: string | undefined;
  /** The options to start the script again with, if its own library must carry them out. */
  restartWith: string[] | undefined;
  private readonly seen: LibraryFile[] = [];
  private readonly loading: string[] = [];

  constructor(
    private readonly job: Job,
    private readonly settings: Settings,
    private readonly trash: Trash,
    private readonly ownsAliases: boolean,
  ) {}

  /** Throws if the script cannot go on. */
  async receive(message: LibraryMessage): Promise<string> {
    switch (message.kind) {
      case 'source':
        return this.way ? ':' : this.source(locate(message));
      case 'loaded':
        return this.loaded(message.trash && resolve(message.cwd, message.trash));
      case 'builtin':
        this.way = 'built-in';
        return this.variables({
          TRASH_DIRECTORY: await this.trash.create(message.outputDirectory && !this.settings.root ? resolve(message.cwd, message.outputDirectory) : undefined),
          this_test: scriptName(this.job.script.path),
          shtest_test_directory: resolve(dirname(this.job.script.path)),
          shtest_node: process.execPath,
          shtest_dist: DIST,
        });
    }
  }

  private source(path: string): string {
    const { lib, debug } = this.settings;
    const file = libraryFile(path);
    if (lib === 'builtin' ? file.standsForBuiltin || file.isLibrary : lib === 'auto' && file.standsForBuiltin) return 'shtest_replace_library';
    if (file.fault) throw new Error(`${path} ${file.fault}`);
    this.seen.push(file);
    if (!file.isLibrary) return ':';
    this.loading.push(path);
    // A library acts on these as it loads. As variables, unlike as options, an old one can overlook them.
    const { root } = this.trash;
    const presets = assignments({ ...(root && { root }), ...(debug && { debug: 't' }) });
    return `${presets || ':'}; shtest_watch_library`;
  }

  private loaded(trash: string): string {
    const path = this.loading.pop();
    const manner = this.seen.findLast((file) => file.manner)?.manner;
    // Its test_expect_success may be in a file that is yet to come.
    if (!manner) return ':';
    this.path = path;
    if (manner === 'usual' && this.settings.lib === 'auto') {
      this.way = 'adopt';
      if (trash) this.trash.adopt(trash);
      const flags = this.seen.flatMap(({ exitFlags }) => exitFlags.map((flag): [string, string] => [flag, 't']));
      return `${this.variables(Object.fromEntries(flags))}; shtest_adopt`;
    }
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
    return assignments({
      ...more,
      verbose: flag(verbose || log === 'verbose'),
      trace: flag(trace),
      debug: flag(debug),
      immediate: flag(immediate),
      shtest_timed: flag(this.job.timeout !== undefined),
      shtest_attached: flag(this.job.attached),
      shtest_term: process.env.TERM ?? '',
      shtest_shell: this.job.interpreter.command[0] ?? 'sh',
      ...((this.ownsAliases || this.seen.some(({ expandsAliases }) => expandsAliases)) && { shtest_aliases: 'on' }),
    });
  }
}

/** As `.` does: a bare name is looked for in PATH, and by bash in the working directory too. */
function locate({ file, cwd, searchPath }: LibraryMessage & { kind: 'source' }): string {
  const places = file.includes('/') ? [] : searchPath.split(delimiter);
  return places.map((place) => resolve(cwd, place, file)).find(existsSync) ?? resolve(cwd, file);
}
