// How soon after a save --watch has a script running again, in a copy of Git's t/. usage: tsx t/perf/watch.ts GIT
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { CLEAN_ENV, row, SHTEST } from './measure.js';

const ROUNDS = 11;
const SCRIPT = 't0000-basic.sh';
const MARK = 'the script has started';

if (!process.argv[2]) throw new Error('usage: tsx t/perf/watch.ts GIT');
const git = resolve(process.argv[2]);
const top = mkdtempSync(join(tmpdir(), 'shtest-watch-'));
const cwd = join(top, 't');
for (const name of readdirSync(git)) if (name !== 't') symlinkSync(join(git, name), join(top, name));
cpSync(join(git, 't'), cwd, { recursive: true, filter: (path) => !path.endsWith('/.shtest') });
const script = join(cwd, SCRIPT);
writeFileSync(script, readFileSync(script, 'latin1').replace('\n', `\necho ${MARK} >&2\n`), 'latin1');

/** Every script is watched and planned, but only one test runs, so that a round takes no more than a moment. */
function start(...args: string[]) {
  const env = { ...CLEAN_ENV, GIT_SKIP_TESTS: 't[1-9]??? t0[1-9]?? t00[1-9]? t000[1-9]' };
  const child = execa('node', [SHTEST, '--run=1', '-j1', ...args], { cwd, env, extendEnv: false, reject: false });
  const hear = (text: string): Promise<number> =>
    new Promise((heard, failed) => {
      const listener = (bytes: Buffer): void => {
        if (!bytes.includes(text)) return;
        child.stderr.off('data', listener);
        heard(performance.now());
      };
      child.stderr.on('data', listener);
      void child.then(({ stderr }) => failed(new Error(`shtest ended early: ${stderr}`)));
    });
  return { child, hear };
}

const median = (times: number[]): number => times.sort((a, b) => a - b)[times.length >> 1];
const watch = start('--watch', '.');
try {
  await watch.hear('watching for changes');
  for (const [file, path] of Object.entries({ [SCRIPT]: SCRIPT, 'test-lib-functions.sh': '.' })) {
    const ours: number[] = [];
    const theirs: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const heard = Promise.all([watch.hear(MARK), watch.hear('watching for changes')]);
      const saved = performance.now();
      appendFileSync(join(cwd, file), '# saved\n');
      ours.push((await heard)[0] - saved);
      const typed = performance.now();
      const fresh = start(path);
      theirs.push((await fresh.hear(MARK)) - typed);
      await fresh.child;
    }
    row(`from a save of ${file}`, median(ours), `a new 'shtest ${path}'`, median(theirs), 'within 200 ms');
  }
} finally {
  watch.child.kill();
  await watch.child;
  rmSync(top, { recursive: true });
}
