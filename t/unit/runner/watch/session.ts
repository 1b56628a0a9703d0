/** Helpers for testing watch mode on a suite in a temporary directory. */
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const SHTEST = join(import.meta.dirname, '../../../../dist/shtest.cjs');
export const env = { PATH: process.env.PATH, TERM: 'xterm', NO_COLOR: '1' };
export const IDLE = /watching for changes/;

export const script = (body, before = '') =>
  `#!/bin/sh\n. ./test-lib.sh\n${before}\ntest_expect_success test '${body}'\ntest_done\n`;

export function project(t, files) {
  const cwd = mkdtempSync(join(tmpdir(), 'shtest-watch-'));
  t.teardown(() => rmSync(cwd, { recursive: true, force: true, maxRetries: 5 }));
  const write = (name, text) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  };
  for (const [name, text] of Object.entries(files)) write(name, text);
  return {
    cwd,
    write,
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    replace(name, text) {
      write(`${name}.new`, text);
      renameSync(join(cwd, `${name}.new`), join(cwd, name));
    },
    remove: (name) => rmSync(join(cwd, name), { recursive: true }),
  };
}

/** Collects output. `until` waits for a match, and returns the output since its last call up to the end of that match. */
export function transcript() {
  let unread = '';
  return {
    add: (text) => void (unread += text),
    async until(pattern) {
      for (let tries = 0; tries < 2000; tries++) {
        const found = pattern.exec(unread);
        if (found) {
          const text = unread.slice(0, found.index + found[0].length);
          unread = unread.slice(text.length);
          return text;
        }
        await sleep(10);
      }
      throw new Error(`${pattern} was not printed; the output was:\n${unread}`);
    },
  };
}
