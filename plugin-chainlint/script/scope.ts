/** A script together with the files that it sources. */
import { dirname, isAbsolute, join, normalize } from 'node:path';
import { resolve } from '../../runner/text/paths.js';
import { type ByteString, readable } from '../../runner/text/bytes.js';
import { readSource } from './source/read.js';
import { RefusedError } from './source/source.js';
import { MAX_DEPTH } from '../syntax/cursor.js';
import { functionNamed } from '../syntax/queries.js';
import type { FunctionDefinition, Tree } from '../syntax/tree.js';
import type { HasFacts } from './facts.js';
import { type ParsedFile, parseFile } from './file.js';
import type { SourcedPath } from './paths.js';

export interface Scope extends HasFacts {
  readonly script: ParsedFile;
  /** The script, then each sourced file once, in the order they are met. */
  readonly members: readonly Member[];
  /** Every sourced path that is known without running the script. */
  readonly paths: readonly string[];
  /** The commands that source a path that is only known at run time. */
  readonly unresolved: readonly SourceCommand[];
  readonly missing: readonly Missing[];
}

/** A `.` command: the file that has it, and its offset there. */
export interface SourceCommand {
  readonly sourcedBy: ParsedFile;
  readonly at: number;
}

/** A path that could not be read, and the command that sources it. */
export interface Missing extends SourceCommand {
  readonly path: string;
}

/** The script, or a file that it sources. */
export interface Member {
  readonly file: ParsedFile;
  /** The offset of the `.` command that first sources this file, in the file that has that command. */
  readonly at: number;
  /** The files that this one is the first to source. */
  readonly sourced: Member[];
  /** Whether the shell always reads this file. */
  readonly certain: boolean;
}

/** The result of reading a file. Undefined if it cannot be opened. */
type Loaded = ParsedFile | RefusedError | undefined;

/** A sourced path, and the file that is there. */
interface Target {
  readonly path: string;
  readonly isLibrary: boolean;
  readonly file: Loaded;
}

/**
 * Returns whether a path has the usual name of a test library. If that file does not exist, shtest uses its built-in
 * library.
 */
export function isLibraryName(path: string): boolean {
  return /(?:^|\/)(?:test-lib|sharness)\.sh$/.test(path);
}

/** Reads and parses each sourced file once, however many scripts source it. */
export class SourcedFiles {
  private readonly wrappers: readonly string[];
  private readonly byDirectory = new Map<string, Map<string, Target>>();
  private readonly byAbsolutePath = new Map<string, Loaded>();

  constructor(wrappers: readonly string[]) {
    this.wrappers = wrappers;
  }

  /** Returns the scope of a script. Throws if the script always sources a file that chainlint refuses to read. */
  scopeOf(script: ParsedFile): Scope {
    const members: Member[] = [];
    const paths = new Set<string>();
    const unresolved: SourceCommand[] = [];
    const missing: Missing[] = [];
    const directory = dirname(script.source.path);
    const seen = new Set([script]);
    const itself = normalize(script.source.path);
    let library = directory;

    const locate = ({ base, path }: SourcedPath, holder: ParsedFile): Target => {
      const beside = this.target(base === 'file' ? dirname(holder.source.path) : directory, path);
      if (beside.file) return beside;
      if (base === 'script' && path.startsWith('../')) {
        // The library changes to the trash directory, so `..` then means the script's directory.
        const fromTrash = this.target(directory, path.slice('../'.length));
        if (fromTrash.file && [...paths].some(isLibraryName)) return fromTrash;
      }
      return base === 'library' ? this.target(library, path) : beside;
    };
    const visit = (member: Member, depth: number): void => {
      members.push(member);
      for (const { at, target, certain } of member.file.includes) {
        if (!target || depth >= MAX_DEPTH) {
          unresolved.push({ sourcedBy: member.file, at });
          continue;
        }
        const found = locate(target, member.file);
        const { path } = found;
        paths.add(path);
        const file = path === itself ? script : found.file;
        if (file instanceof RefusedError && certain && member.certain) throw file;
        if (!file || file instanceof RefusedError) {
          missing.push({ path, sourcedBy: member.file, at });
          continue;
        }
        if (seen.has(file)) continue;
        seen.add(file);
        if (found.isLibrary) library = dirname(path);
        const inner = { file, at, sourced: [], certain: certain && member.certain };
        member.sourced.push(inner);
        visit(inner, depth + 1);
      }
    };
    visit({ file: script, at: 0, sourced: [], certain: true }, 0);
    return { script, members, paths: [...paths], unresolved, missing, facts: undefined };
  }

  /** Returns the tree of an already parsed file that has exactly this text, if there is one. */
  treeOf(text: string): Tree | undefined {
    for (const file of this.byAbsolutePath.values())
      if (file && !(file instanceof RefusedError) && file.tree.text === text) return file.tree;
    return undefined;
  }

  /**
   * Resolves a path and reads the file. The result is cached, because the scripts of a directory source the same few
   * paths.
   */
  private target(directory: string, bytes: ByteString): Target {
    let known = this.byDirectory.get(directory);
    if (!known) this.byDirectory.set(directory, (known = new Map<string, Target>()));
    let target = known.get(bytes);
    if (!target) {
      const path = isAbsolute(bytes) ? readable(bytes) : join(directory, readable(bytes));
      const absolute = resolve(path);
      if (!this.byAbsolutePath.has(absolute)) this.byAbsolutePath.set(absolute, this.read(path));
      known.set(bytes, (target = { path, isLibrary: isLibraryName(path), file: this.byAbsolutePath.get(absolute) }));
    }
    return target;
  }

  private read(path: string): Loaded {
    try {
      return parseFile(readSource(path), this.wrappers);
    } catch (error) {
      // The script may create the file before it sources it. If it does not, the shell reports the error.
      return error instanceof RefusedError ? error : undefined;
    }
  }
}

/** Returns the function that a call of `name` in `tree` runs: the tree's own, or else that of `findFunction`. */
export function resolveFunction(tree: Tree, scope: Scope, name: string): ReturnType<typeof findFunction> {
  const own = functionNamed(tree, name);
  return own ? { tree, definition: own } : findFunction(scope, name);
}

/**
 * Returns a definition of a function outside test bodies: the last one in the first file that has any, starting with
 * the script. `definitionsOf` in symbols/definitions.ts lists all of them.
 */
export function findFunction(
  { members }: Scope,
  name: string,
): { tree: Tree; definition: FunctionDefinition } | undefined {
  for (const { file } of members) {
    const definition = functionNamed(file.tree, name);
    if (definition) return { tree: file.tree, definition };
  }
  return undefined;
}
