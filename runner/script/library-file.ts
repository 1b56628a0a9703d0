/** What a sourced file means for the way a script gets its library: by what it defines, never by whose it is. */
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { encodingFault } from './script-file.js';

export interface LibraryFile {
  /** A library's usual name with nothing behind it, or the stub from `shtest init`. */
  readonly standsForBuiltin: boolean;
  /** Defines `test_done`, as the main file of a library does. */
  readonly isLibrary: boolean;
  /** How it defines `test_expect_success`, if it does. */
  readonly manner?: 'usual' | 'foreign' | undefined;
  /** The variables by which its exit trap knows that an exit is expected. */
  readonly exitFlags: readonly string[];
  /** The options that it mentions. */
  readonly options: readonly string[];
  readonly expandsAliases: boolean;
  readonly fault?: string | undefined;
}

const NOTHING: LibraryFile = { standsForBuiltin: false, isLibrary: false, exitFlags: [], options: [], expandsAliases: false };

export function describeLibrary(content: Buffer): LibraryFile {
  const text = content.toString('latin1');
  const success = functionText(text, 'test_expect_success');
  const isLibrary = functionText(text, 'test_done') !== undefined;
  const distinct = (pattern: RegExp): string[] => (isLibrary ? [...new Set(text.match(pattern))] : []);
  return {
    standsForBuiltin: /^# shtest-stub\b/m.test(text.slice(0, 512)),
    isLibrary,
    manner: success === undefined ? undefined : isUsual(success) ? 'usual' : 'foreign',
    exitFlags: text.includes('EXIT_OK=') ? distinct(/\b[A-Z_]*EXIT_OK(?==)/g) : [],
    options: distinct(/--[a-z][a-z-]+|(?<=\s)-x(?=[)|])/g),
    expandsAliases: text.includes('expand_aliases'),
    fault: encodingFault(content),
  };
}

/** In Git and sharness it takes a title and a body, has `test_run_` run that, and reports through `test_ok_`. */
function isUsual(definition: string): boolean {
  return /\$#"?\s+(==?|-eq|!=|-ne)\s+"?[23]\b/.test(definition) && definition.includes('test_run_') && definition.includes('test_ok_');
}

/** The lines of a function that is defined at the start of a line, up to the brace that stands level with it. */
function functionText(text: string, name: string): string | undefined {
  const found = new RegExp(`^([ \\t]*)(?:function[ \\t]+${name}\\b|${name}[ \\t]*\\([ \\t]*\\))(.*)`, 'm').exec(text);
  if (!found) return undefined;
  if (found[2]?.trimEnd().endsWith('}')) return found[0];
  const end = text.indexOf(`\n${found[1]}}`, found.index);
  return text.slice(found.index, end < 0 ? undefined : end);
}

const described = new Map<string, { stamp: string; file: LibraryFile }>();

export function libraryFile(path: string): LibraryFile {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return { ...NOTHING, standsForBuiltin: ['test-lib.sh', 'sharness.sh'].includes(basename(path)) };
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
