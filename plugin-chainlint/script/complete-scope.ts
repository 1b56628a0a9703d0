/**
 * Decides whether all the code that a script runs is known. Only then may a rule say that nothing defines, sets or
 * reads a name.
 */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { nameOf } from '../syntax/queries.js';
import { readSource } from './source/read.js';
import { fact } from './facts.js';
import { type ParsedFile, parseFile } from './file.js';
import { isPartOfLibrary } from './library.js';
import { isInCode } from './mentions.js';
import { isLibraryName, type Scope, type SourceCommand } from './scope.js';
import { occurrenceAt } from './symbols/occurrences.js';

/** A `.` or `eval` command that loads code which lint cannot read. */
export interface UnknownLoad {
  readonly file: ParsedFile;
  /** The offset of the command in the file. */
  readonly at: number;
}

/** The code of a test script, as far as it is known. */
export interface KnownCode {
  /** The script's scope, with sharness's extensions added. */
  readonly scope: Scope;
  readonly unknownLoads: readonly UnknownLoad[];
}

/**
 * Returns the known code of a script. Undefined if `file` is a sourced file, because its findings are shared by all
 * scripts that source it.
 */
export function knownCode({ file, scope }: { file: ParsedFile; scope: Scope }): KnownCode | undefined {
  if (file !== scope.script) return undefined;
  const state = stateOf(scope);
  return (state.known ??= knownCodeOf(scope));
}

/**
 * Returns the first command that has limited the checks of a script by loading unknown code. Call it after the rules
 * have run: test bodies are only searched for such commands if a rule needs to know, because that is slow.
 */
export function firstUnknownLoad(scope: Scope): UnknownLoad | undefined {
  const [first] = stateOf(scope).known?.unknownLoads ?? unknownSources(scope);
  return first && isScript(scope) ? first : undefined;
}

const stateOf = fact<Scope, { known?: KnownCode | undefined }>(() => ({}));

/** Returns the scope of `knownCode`, or undefined if the script may run code that is not in it. */
export function completeScope(code: { file: ParsedFile; scope: Scope }): Scope | undefined {
  const known = knownCode(code);
  return known?.unknownLoads.length === 0 ? known.scope : undefined;
}

function knownCodeOf(scope: Scope): KnownCode | undefined {
  if (!isScript(scope)) return undefined;
  const unknownLoads = [
    ...unknownSources(scope),
    ...scope.members.flatMap(({ file }) => (isPartOfLibrary(scope, file) ? [] : runTimeLoadsIn(file))),
  ];
  const extensions = extensionsIn(join(dirname(scope.script.source.path), 'sharness.d'));
  if (!extensions) unknownLoads.push({ file: scope.script, at: scope.script.includes[0]?.at ?? 0 });
  if (!extensions?.length) return { scope, unknownLoads };
  for (const file of extensions) for (const { at } of file.includes) unknownLoads.push({ file, at });
  const added = extensions.map((file) => ({ file, at: 0, sourced: [], certain: true }));
  return { scope: { ...scope, members: [...scope.members, ...added] }, unknownLoads };
}

/** Returns whether a file looks like a test script, as opposed to a file that scripts source. */
function isScript({ script, paths }: Scope): boolean {
  const { tree, reach, source } = script;
  return paths.some(isLibraryName) || tree.text.endsWith('test_done', reach) || /^t\d/.test(basename(source.path));
}

/** Matches a line that ends in the path of a settings file that a build generates for the library, such as `BUILD-OPTIONS`. */
const SETTINGS = /.*\/[A-Z][A-Z_-]+"?(?:$| *[&|;])/my;

/** Returns the `.` commands outside test bodies whose file is missing, or is only known at run time. */
function unknownSources(scope: Scope): UnknownLoad[] {
  const loads: UnknownLoad[] = [];
  const add = ({ sourcedBy: file, at }: SourceCommand): void => {
    const isLibrary = isLibraryName(file.source.path) || isPartOfLibrary(scope, file);
    if (!isLibrary || !isSettingsOrExtension(file.tree.text, at)) loads.push({ file, at });
  };
  scope.missing.forEach((each) => isLibraryName(each.path) || add(each));
  scope.unresolved.forEach(add);
  return loads;
}

/** Returns whether the `.` command at an offset sources a settings file or one of sharness's extensions. */
function isSettingsOrExtension(text: string, at: number): boolean {
  SETTINGS.lastIndex = at;
  return SETTINGS.test(text) || text.slice(Math.max(0, at - 1000), at).includes('sharness.d');
}

const EVAL_OF_OUTPUT = /\beval[ \t]+\\?["']?\\?(?:\$\(|`)/g;
/** Matches `.` or `source` where a command may start. */
const DOT = /(?:\.|source)(?=[ \t]+\\?["'$.\w/])(?<=(?:^|[;&|(){!'"]|\b(?:if|then|else|do))[ \t]{0,40}(?:\.|source))/gm;

/** Returns each `eval "$(program)"`, and each `.` in a test body or in code that the shell evaluates. */
const runTimeLoadsIn = fact((file: ParsedFile): UnknownLoad[] => {
  const { text } = file.tree;
  return [
    ...[...text.matchAll(EVAL_OF_OUTPUT)].filter(({ index }) => isInCode(file, index)),
    ...[...text.matchAll(DOT)].filter(({ 0: name, index }) => sourcesAtRunTime(file, index, name)),
  ].map(({ index }) => ({ file, at: index }));
});

function sourcesAtRunTime(file: ParsedFile, at: number, name: string): boolean {
  const found = occurrenceAt(file, at, name);
  if (!found?.command) return false;
  const { kind, code, command } = found;
  return kind === 'call' ? code.definition !== undefined : EVALUATES.includes(nameOf(code.tree.text, command));
}

/** The commands that run their arguments as code in the script's own shell. */
const EVALUATES = ['eval', 'trap', 'test_when_finished', 'test_atexit'];

/**
 * The parsed extensions, by path. They are read again for each script, since the language server runs for hours, but
 * are only parsed again if they have changed.
 */
const parsed = new Map<string, ParsedFile>();

/** Returns the parsed `.sh` files of a folder, or undefined if one of them cannot be read. */
function extensionsIn(folder: string): ParsedFile[] | undefined {
  if (!existsSync(folder)) return [];
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith('.sh'))
      .map((name) => {
        const source = readSource(join(folder, name));
        const last = parsed.get(source.path);
        const file = last?.source.text === source.text ? last : parseFile(source, []);
        parsed.set(source.path, file);
        return file;
      });
  } catch {
    return undefined;
  }
}
