import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { basename, delimiter } from 'node:path';
import { resolve } from '../../text/paths.js';
import { encodingFault } from './script-file.js';

/** The program that runs a script. For a compiled test program, `command` is empty. */
export interface Interpreter {
  readonly command: readonly string[];
  /** Whether it is a POSIX shell, which can load the harness. */
  readonly isShell: boolean;
  /** The program's file name after symbolic links are followed. For `sh` this may be `dash` or `bash`. */
  readonly realName: string;
}

const SHELL = /^(sh|[bd]?ash|[mlo]?ksh|pdksh|loksh|posh|yash|zsh|busybox)([-.\d].*|93.*)?$/;

/**
 * Returns the interpreter in the script's `#!` line. `override` replaces it if it is a shell. Throws if the script
 * cannot run.
 */
export function interpreterOf(
  path: string,
  content: Buffer,
  override: string | undefined,
  searchPath: string,
): Interpreter {
  const named = shebang(content);
  const isShell = !named[0] || named[0] === 'shtest' || isShellProgram(named[0], searchPath);
  const fault = isShell ? encodingFault(content) : undefined;
  if (fault) throw new Error(`${path} ${fault}`);
  if (!named[0] && content.subarray(0, 256).includes(0)) {
    if (!isProgram(path)) throw new Error(`${path} is a binary file, not a script`);
    return { command: [], isShell: false, realName: '' };
  }

  const own = named[0] && named[0] !== 'shtest' ? named : ['sh'];
  const [program = 'sh', ...args] = isShell && override ? shellCommand(override) : own;
  const found = findProgram(program, searchPath);
  if (!found)
    throw new Error(`cannot run ${path}: ${isShell ? 'the shell' : 'the interpreter'} '${program}' was not found`);
  const command = [found.path, ...args.filter((arg) => !isShell || !/^--?$/.test(arg))];
  return { command, isShell, realName: found.realName };
}

/** Returns whether the program is a shell. It follows symbolic links, which may give a shell any name. */
function isShellProgram(name: string, searchPath: string): boolean {
  const found = SHELL.test(basename(name)) ? undefined : findProgram(name, searchPath);
  const real = found?.realName ?? basename(name);
  return SHELL.test(real) && !(found && real === 'busybox');
}

function shebang(content: Buffer): string[] {
  const words =
    /^#!(.*)/
      .exec(content.toString('utf8', 0, 1024))?.[1]
      ?.trim()
      .split(/\s+/) ?? [];
  const [first = '', ...rest] = words;
  if (basename(first) !== 'env') return words;
  if (rest[0] === '-S') rest.shift();
  return rest[0] && !/^-|=/.test(rest[0]) ? rest : words;
}

function shellCommand(given: string): string[] {
  const words = isProgram(given) && given.includes('/') ? [given] : given.trim().split(/\s+/);
  if (words.length > 1) return words;
  const name = basename(given);
  return name === 'busybox' ? [given, 'sh'] : name === 'zsh' ? [given, '--emulate', 'sh'] : words;
}

interface Program {
  readonly path: string;
  readonly realName: string;
}

const programs = new Map<string, Program | undefined>();

function findProgram(name: string, searchPath: string): Program | undefined {
  const key = `${name}\0${searchPath}`;
  if (!programs.has(key)) {
    const directories = name.includes('/') ? [''] : searchPath.split(delimiter);
    const path = directories.map((directory) => resolve(directory, name)).find(isProgram);
    programs.set(key, path === undefined ? undefined : { path, realName: basename(realpathSync.native(path)) });
  }
  return programs.get(key);
}

function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
