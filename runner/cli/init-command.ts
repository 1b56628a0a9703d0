import { appendFile, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, reasonOf } from '../errors.js';
import type { Command } from '../command.js';
import { suiteFolder } from '../suite/discover.js';
import { findConfig } from './config.js';

const firstScript = 't0001-first.sh';
const runFiles = ['trash directory.*', 'test-results/'];

export const init: Command = {
  usage: '[directory]',
  summary: 'write a first script and a stub test-lib.sh into t/, tests/ or test/',
  options: [],
  async run({ paths }, host) {
    if (paths.length > 1) throw new Error(`init takes one directory, but was given ${paths.length}`);
    const root = paths[0] ?? '.';
    const tests = (await suiteFolder(root, findConfig).catch(() => undefined)) ?? join(root, 't');
    const present = await createAndList(tests);
    const script = join(tests, present.find((name) => /^t0001-.*\.sh$/.test(name)) ?? firstScript);
    const files = [
      { template: firstScript, path: script, mode: 0o777, purpose: 'a first script' },
      {
        template: 'test-lib.sh',
        path: join(tests, 'test-lib.sh'),
        mode: 0o666,
        purpose: 'starts shtest when a script is run directly',
      },
      {
        template: 'proverc',
        path: join(root, '.proverc'),
        mode: 0o666,
        purpose: "settings for Perl's prove, if you use it",
      },
      {
        template: 'prove-run',
        path: join(root, '.prove-run'),
        mode: 0o666,
        purpose: 'used by .proverc to skip helper files',
      },
    ];
    for (const { template, path, mode, purpose } of files) {
      const content = await readFile(join(import.meta.dirname, '../harness/init', template));
      host.write(
        (await create(path, content, mode)) ? `wrote ${path}: ${purpose}\n` : `kept ${path}: it exists already\n`,
      );
    }
    host.write(await ignoreRunFiles(join(tests, '.gitignore')));
    host.write(`Run the tests with 'npx shtest'${paths.length > 0 ? ` in ${root}` : ''}.\n`);
    return 0;
  },
};

/** Adds to a .gitignore the patterns for the files that a run leaves behind. Returns a line that says what was done. */
async function ignoreRunFiles(path: string): Promise<string> {
  try {
    await create(path, Buffer.alloc(0), 0o666);
    const text = await readFile(path, 'utf8');
    const missing = runFiles.filter((pattern) => !text.split(/\r?\n/).includes(pattern));
    if (missing.length === 0) return `kept ${path}: it ignores trash directories already\n`;
    await appendFile(path, `${/[^\n]$/.test(text) ? '\n' : ''}${missing.join('\n')}\n`);
    return `${text ? 'added to' : 'wrote'} ${path}: ignores the tests' temporary directories and logs\n`;
  } catch (error) {
    throw new Error(`cannot update ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Creates the directory if necessary, and returns the names in it. */
async function createAndList(directory: string): Promise<string[]> {
  try {
    await mkdir(directory, { recursive: true });
    return (await readdir(directory)).sort();
  } catch (error) {
    const reason = errorCode(error) === 'EEXIST' ? 'not a directory' : reasonOf(error);
    throw new Error(`cannot write into ${directory}: ${reason}`, { cause: error });
  }
}

/** Creates a file. Returns false if the path exists already, even as a dangling link. */
async function create(path: string, content: Buffer, mode: number): Promise<boolean> {
  try {
    await writeFile(path, content, { flag: 'wx', mode });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw new Error(`cannot write ${path}: ${reasonOf(error)}`, { cause: error });
  }
}
