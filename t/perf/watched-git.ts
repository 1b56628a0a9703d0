// Helpers for the benchmarks of --watch, which edit scripts and so work in a copy of Git's t/.
import { createHash } from 'node:crypto';
import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { CLEAN_ENV, SHTEST } from './measure.js';

export const IDLE = /watching for changes/;

/** Returns the path of a copy of t/, beside links to the rest of the built Git. It is removed when the process exits. */
export function copyTests(git: string): string {
  const top = mkdtempSync(join(tmpdir(), 'shtest-watch-'));
  process.on('exit', () => rmSync(top, { recursive: true, force: true }));
  for (const name of readdirSync(git)) if (name !== 't') symlinkSync(resolve(git, name), join(top, name));
  cpSync(join(git, 't'), join(top, 't'), { recursive: true, filter: (path) => !path.endsWith('/.shtest') });
  return join(top, 't');
}

export const scriptsIn = (cwd: string): string[] => readdirSync(cwd).filter((name) => /^t\d.*\.sh$/.test(name));

/** Returns a number from 0 up to 1 that depends only on the seed and the name. */
export const random = (seed: string, name: string): number =>
  createHash('sha256').update(`${seed} ${name}`).digest().readUIntBE(0, 6) / 2 ** 48;

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Returns a script with a command that does nothing at the start of a definition's body. */
export function withEditedBody(
  text: string,
  { line, column }: { line: number; column: number },
  word = 'edited',
): string {
  const lines = text.split('\n');
  const characters = [...lines[line - 1]];
  const isQuoted = column === 1 || /['"]/.test(characters[column - 2]);
  lines[line - 1] = characters.toSpliced(column - 1, 0, isQuoted ? `: ${word} && ` : ' ').join('');
  return lines.join('\n');
}

/** Starts a program. `until` waits for a match in its output, and returns the match, the text up to it and the time. */
export function listenTo(program: string, args: string[], cwd: string, env = {}) {
  const child = execa('sh', ['-c', 'exec "$@" 2>&1', 'sh', program, ...args], {
    ...{ cwd, env: { ...CLEAN_ENV, LC_ALL: 'C.UTF-8', ...env }, extendEnv: false },
    ...{ stdin: 'ignore', buffer: false, reject: false },
  });
  let unread = '';
  let onOutput = (): void => undefined;
  child.stdout.on('data', (bytes) => ((unread += bytes), onOutput()));
  const until = (pattern: RegExp): Promise<{ match: RegExpExecArray; text: string; at: number }> =>
    new Promise((found, failed) => {
      onOutput = () => {
        const match = pattern.exec(unread);
        if (!match) return;
        const text = unread.slice(0, match.index + match[0].length);
        unread = unread.slice(text.length);
        onOutput = () => undefined;
        found({ match, text, at: performance.now() });
      };
      onOutput();
      void child.then(() => failed(new Error(`${args.join(' ')} ended without printing ${pattern}:\n${unread}`)));
    });
  return { pid: child.pid, until, ended: child, stop: () => (child.kill(), child) };
}

export const startShtest = (cwd: string, args: string[], env = {}) => listenTo('node', [SHTEST, ...args], cwd, env);
export const startFocus = (cwd: string, location: string, nodeOptions: string[] = []) =>
  listenTo('node', [...nodeOptions, SHTEST, '--watch', '--reporter=terminal', location], cwd);
