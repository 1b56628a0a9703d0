/** Classifies a sourced file by the library functions that it defines, regardless of its name or origin. */
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Language } from '../../language.js';
import type { Script } from '../../plugin.js';
import { FileCache } from '../../text/file-cache.js';
import { encodingFault } from '../process/script-file.js';
import { type LibraryFunction, classifyFunction, REPLACED_FUNCTIONS } from './functions.js';

export interface LibraryFile {
  /**
   * Whether the built-in library replaces this file: a missing test-lib.sh or sharness.sh, or the stub from `shtest
   * init`.
   */
  readonly standsForBuiltin?: boolean;
  /** Whether it defines `test_done`. */
  readonly definesDone?: boolean;
  /** Whether it defines the functions that run a test body and report the result. */
  readonly runsTests?: boolean;
  /**
   * Whether it defines `test_done` or runs tests, as a library's main file does. It may source a file that does the
   * other.
   */
  readonly isLibrary?: boolean;
  readonly parts: readonly LibraryFunction[];
  /** The file's content, with one character for each byte. */
  readonly text: string;
  readonly fault?: string | undefined;
}

export function describeFile(file: Script, language: Language): LibraryFile {
  const text = file.content.toString('latin1');
  const functions = language.functions(file, REPLACED_FUNCTIONS);
  const parts = functions.filter(({ name }) => REPLACED_FUNCTIONS.includes(name)).map(classifyFunction);
  const defines = (wanted: string): boolean => parts.some(({ name }) => name === wanted);
  const definesDone = defines('test_done');
  const runsTests = defines('test_run_') && defines('test_ok_');
  return {
    standsForBuiltin: /^# shtest-stub\b/m.test(text.slice(0, 512)),
    definesDone,
    runsTests,
    isLibrary: definesDone || runsTests,
    parts,
    text,
    fault: encodingFault(file.content),
  };
}

const NOTHING: LibraryFile = { parts: [], text: '' };

const described = new FileCache<LibraryFile>();

export function libraryFile(path: string, language: Language): LibraryFile {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return { ...NOTHING, standsForBuiltin: ['test-lib.sh', 'sharness.sh'].includes(basename(path)) };
    // Reading a pipe would consume what the script is about to source.
    if (!stats.isFile()) return NOTHING;
    return described.get(path, stats, () => describeFile({ path, content: readFileSync(path) }, language));
  } catch {
    // The shell will report why the file cannot be read.
    return NOTHING;
  }
}
