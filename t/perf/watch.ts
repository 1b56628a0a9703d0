// How soon after a save --watch has a script running again, in a copy of Git's t/. usage: tsx t/perf/watch.ts GIT
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { row } from './measure.js';
import { copyTests, IDLE, median, startShtest } from './watched-git.js';

const ROUNDS = 11;
const SCRIPT = 't0000-basic.sh';
const MARK = /the script has started/;
/** Every script is watched and planned, but only one test runs, so that a round is quick. */
const ENV = { GIT_SKIP_TESTS: 't[1-9]??? t0[1-9]?? t00[1-9]? t000[1-9]' };

if (!process.argv[2]) throw new Error('usage: tsx t/perf/watch.ts GIT');
const cwd = copyTests(process.argv[2]);
const script = join(cwd, SCRIPT);
writeFileSync(script, readFileSync(script, 'latin1').replace('\n', `\necho ${MARK.source} >&2\n`), 'latin1');

const start = (...args: string[]) => startShtest(cwd, ['--run=1', '-j1', ...args], ENV);
const watch = start('--watch', '.');
try {
  await watch.until(IDLE);
  for (const [file, path] of Object.entries({ [SCRIPT]: SCRIPT, 'test-lib-functions.sh': '.' })) {
    const ours: number[] = [];
    const theirs: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const saved = performance.now();
      appendFileSync(join(cwd, file), '# saved\n');
      ours.push((await watch.until(MARK)).at - saved);
      await watch.until(IDLE);
      const typed = performance.now();
      const fresh = start(path);
      theirs.push((await fresh.until(MARK)).at - typed);
      await fresh.ended;
    }
    row(`from a save of ${file}`, median(ours), `a new 'shtest ${path}'`, median(theirs), 'within 200 ms');
  }
} finally {
  await watch.stop();
}
