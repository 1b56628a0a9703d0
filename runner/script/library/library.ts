import { existsSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import { DIST } from '../../installation.js';
import { scriptName } from '../../script-name.js';
import type { Job, Settings, Switches } from '../job.js';
import { type Answer, ANSWERS, type LibraryMessage, type Of, type Step } from '../protocol/messages.js';
import type { Trash } from '../trash/trash.js';
import { type LibraryFile, libraryFile } from './file.js';
import { isUsual, partsToKeep } from './parts.js';

export type Way = 'built-in' | 'adopt' | 'passthrough';

/** The variables that libraries set or unset for a steady environment. What shtest.yaml says of them wins. */
const STEADIED = /^(LANG|LANGUAGE|LC_\w+|TZ|TERM|COLUMNS|PAGER|EDITOR|VISUAL|HOME|CDPATH|GREP_OPTIONS|XDG_\w+)$/;

/** Decides, from what the script sources, where it gets its library. */
export class Library {
  way: Way | undefined;
  /** The file that was adopted, or that could not be. */
  path: string | undefined;
  /** Whether a library of the script's own is in the middle of loading. */
  loading = false;
  /** The functions of an adopted library that still run. */
  kept: string[] = [];
  /** The options that a library which prints its own TAP knows, and so is to be started again with. */
  options: string[] = [];
  readonly seen: (LibraryFile & { path: string; cwd: string })[] = [];
  private root: string | undefined;

  /** `switches` are turned on here as the script's variables ask. */
  constructor(
    private readonly job: Job,
    private readonly settings: Settings,
    private readonly switches: Switches,
    private readonly trash: Trash,
    private readonly content: Buffer,
  ) {}

  /** Throws if the script cannot go on. */
  async receive(message: LibraryMessage): Promise<Answer> {
    if (message.kind === 'builtin') return this.builtin(message);
    if (message.kind === 'loaded') return this.loaded(message);
    return this.way ? ANSWERS.goOn() : this.source(message);
  }

  private async source(message: Of<'source'>): Promise<Answer> {
    const { lib, debug } = this.settings;
    const { cwd, outputDirectory } = message;
    const path = locate(message);
    const file = libraryFile(path, this.job.plugins);
    if ((lib !== 'own' && file.standsForBuiltin) || (lib === 'builtin' && file.isLibrary)) return this.builtin(message);
    if (file.fault) throw new Error(`${path} ${file.fault}`);
    this.seen.push({ path, cwd, ...file });
    if (!file.isLibrary) return ANSWERS.goOn();
    this.loading = true;
    this.root = await this.trash.makeRoom(outputDirectory && resolve(cwd, outputDirectory));
    // A library acts on these as it loads. As variables, unlike as options, an old one can overlook them.
    const presets = { ...(this.root && { root: this.root }), ...(debug && { debug: 't' }) };
    return ANSWERS.watch(this.seen.length - 1, ...steps('set', presets));
  }

  private async builtin(message: LibraryMessage): Promise<Answer> {
    const { cwd, outputDirectory } = message;
    const { script, keepCwd } = this.job;
    this.way = 'built-in';
    const variables = {
      ...{ verbose: '', debug: '', immediate: '', trace: '' },
      TRASH_DIRECTORY: await this.trash.create(outputDirectory && resolve(cwd, outputDirectory)),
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
    this.loading = false;
    const all = this.seen.flatMap(({ parts }) => parts);
    const [first] = [...this.seen.slice(index).flatMap(({ parts }) => parts), ...all].filter(
      ({ name }) => name === 'test_expect_success',
    );
    // That function may be in a file that is yet to come.
    if (!main || !first) return ANSWERS.goOn();
    this.path = main.path;
    // The last definition of each stands, unless some condition may have passed it over.
    const parts = all.filter((part) => all.findLast(({ name }) => name === part.name) === part);
    const kept = partsToKeep(parts, watches || this.settings.libraryArguments.length > 0);
    const unsure = all.some((part) => !part.certain && (!part.stock || kept.some(({ name }) => name === part.name)));
    // Tests that ran while it loaded have printed their own TAP.
    if (!isUsual(first) || unsure || tests > 0 || this.settings.lib !== 'auto') return this.passThrough();

    this.way = 'adopt';
    this.kept = kept.map(({ name }) => name);
    this.trash.adopt(
      directories.map((directory) => resolve(main.cwd, directory)),
      cwd,
    );
    // By these its exit trap knows that an exit is expected.
    const flags = all.flatMap(({ names }) =>
      names.filter((name) => name.endsWith('EXIT_OK')).map((name) => [name, 't']),
    );
    const variables = { ...Object.fromEntries(flags), shtest_kept: this.kept.join(' ') };
    const copies = Object.fromEntries(kept.map(({ name, body }) => [`shtest_own_${name}`, body]));
    return ANSWERS.adopt(...this.takeOver(message, variables), ...steps('define', copies));
  }

  private passThrough(): Answer {
    this.way = 'passthrough';
    const text = this.seen.map(({ isLibrary, content }) => (isLibrary ? content.toString('latin1') : '')).join('');
    const mentioned: string[] = text.match(/--[a-z][a-z-]+|(?<=\s)-x(?=[)|])/g) ?? [];
    const wanted = [...this.settings.forwarded, ...(this.root && this.settings.root ? [`--root=${this.root}`] : [])];
    this.options = wanted.filter((option) => mentioned.includes(option.split('=')[0] ?? ''));
    return this.options.length > 0 ? ANSWERS.quit() : ANSWERS.passThrough();
  }

  private takeOver({ switches: asked }: LibraryMessage, variables: Record<string, string>): Step[number][] {
    const { job, switches } = this;
    const names = ['verbose', 'debug', 'immediate', 'trace'] as const;
    for (const name of names) switches[name] ||= asked[name];
    switches.verbose ||= asked.trace;
    const usesAliases = [this.content, ...this.seen.map(({ content }) => content)].some((text) =>
      text.includes('expand_aliases'),
    );
    const configured = Object.entries(job.configured).filter(([name]) => STEADIED.test(name));
    const locale = configured.some(([name]) => /^(LANG|LC_\w+)$/.test(name)) && { LC_ALL: '' };
    const settings = {
      ...variables,
      ...Object.fromEntries(names.filter((name) => switches[name]).map((name) => [name, 't'])),
      ...(usesAliases && { shtest_aliases: 'on' }),
      shtest_timed: job.timeout === undefined ? '' : 't',
      shtest_prelude: job.prelude ? 't' : '',
      shtest_attached: job.attached ? 't' : '',
      shtest_term: process.env.TERM ?? '',
      shtest_shell: job.interpreter.command[0] ?? 'sh',
    };
    return [...steps('set', settings), ...steps('export', { ...locale, ...Object.fromEntries(configured) })];
  }
}

function steps(action: Step[0], values: Readonly<Record<string, Step[2]>>): Step[number][] {
  return Object.entries(values).flatMap(([name, value]) => [action, name, value]);
}

/** As `.` does: a bare name is looked for in PATH, and by bash in the working directory too. */
function locate({ file, cwd, searchPath }: Of<'source'>): string {
  const places = file.includes('/') ? [] : searchPath.split(delimiter);
  return places.map((place) => resolve(cwd, place, file)).find(existsSync) ?? resolve(cwd, file);
}
