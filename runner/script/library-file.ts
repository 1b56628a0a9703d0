/** What a sourced file means for the way a script gets its library: by what it defines, never by whose it is. */
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { isStock, isUsual, type Part, PARTS, partText } from './library-parts.js';
import { encodingFault } from './script-file.js';

export interface LibraryFile {
  /** A library's usual name with nothing behind it, or the stub from `shtest init`. */
  readonly standsForBuiltin: boolean;
  /** Defines `test_done`, as the main file of a library does. */
  readonly isLibrary: boolean;
  readonly defines: readonly Part[];
  /** Those of them that do work of their own, which the harness's would leave undone. */
  readonly unusual: readonly Part[];
  /** The variables by which its exit trap knows that an exit is expected. */
  readonly exitFlags: readonly string[];
  /** Whether its `test_done` takes the exit trap away instead. */
  readonly clearsTrap: boolean;
  /** The options that it mentions. */
  readonly options: readonly string[];
  readonly expandsAliases: boolean;
  readonly altersShell: boolean;
  readonly fault?: string | undefined;
}

export function describeLibrary(content: Buffer): LibraryFile {
  const text = content.toString('latin1');
  const parts = new Map(PARTS.map((name) => [name, partText(text, name)]));
  const done = parts.get('test_done');
  const distinct = (pattern: RegExp): string[] => (done ? [...new Set(text.match(pattern))] : []);
  const defines = PARTS.filter((name) => parts.get(name));
  return {
    standsForBuiltin: /^# shtest-stub\b/m.test(text.slice(0, 512)),
    isLibrary: done !== undefined,
    defines,
    unusual: defines.filter(
      (name) => name !== 'test_done' && !(name === 'test_expect_success' ? isUsual : isStock)(parts.get(name) ?? ''),
    ),
    exitFlags: distinct(/\b[A-Z_]*EXIT_OK(?==)/g),
    clearsTrap: /\btrap +(- +|'' +|"" +)?(EXIT|exit|0)\b/.test(done ?? ''),
    options: distinct(/--[a-z][a-z-]+|(?<=\s)-x(?=[)|])/g),
    expandsAliases: text.includes('expand_aliases'),
    altersShell: altersShell(text),
    fault: encodingFault(content),
  };
}

/** Whether it may change how the shell reads a file, or leave it no descriptor to read one by. */
export function altersShell(text: string): boolean {
  return /\b(ulimit|prlimit|alias|shopt|setopt|set\s+-\w*[avxo])/.test(text);
}

const NOTHING: LibraryFile = {
  standsForBuiltin: false,
  isLibrary: false,
  defines: [],
  unusual: [],
  exitFlags: [],
  clearsTrap: false,
  options: [],
  expandsAliases: false,
  altersShell: false,
};
const MISSING_LIBRARY = { ...NOTHING, standsForBuiltin: true };

const described = new Map<string, { stamp: string; file: LibraryFile }>();

export function libraryFile(path: string): LibraryFile {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return ['test-lib.sh', 'sharness.sh'].includes(basename(path)) ? MISSING_LIBRARY : NOTHING;
    // To read a pipe would take from the script what it is about to source.
    if (!stats.isFile()) return NOTHING;
    const stamp = `${stats.mtimeMs} ${stats.size}`;
    const known = described.get(path);
    if (known?.stamp === stamp) return known.file;
    const file = describeLibrary(readFileSync(path));
    described.set(path, { stamp, file });
    return file;
  } catch {
    // The shell will say what is wrong with it.
    return NOTHING;
  }
}
