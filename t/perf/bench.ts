// `make bench`: runs each benchmark whose peers are at hand, or those that are named.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { lintSpeed } from './lint.js';
import { flood, growth, manyScripts, manyTests, realScript, startUp } from './runner.js';

const { values, positionals } = parseArgs({
  options: { git: { type: 'string' }, sharness: { type: 'string' } },
  allowPositionals: true,
});
const git = values.git && resolve(values.git);
const sharness = values.sharness && resolve(values.sharness);
const scratch = mkdtempSync(join(tmpdir(), 'shtest-bench-'));

const GIT = { folder: git, hint: 'GIT=a built checkout of Git' };
const SHARNESS = { folder: sharness, hint: 'SHARNESS=a checkout of sharness' };

const benchmarks = {
  lint: { needs: [GIT], run: () => lintSpeed(git) },
  'start-up': { needs: [], run: () => startUp(scratch) },
  tests: { needs: [GIT, SHARNESS], run: () => manyTests(scratch, git, sharness) },
  scripts: { needs: [SHARNESS], run: () => manyScripts(scratch, sharness) },
  growth: { needs: [], run: () => growth(scratch) },
  flood: { needs: [], run: () => flood(scratch) },
  t6300: { needs: [GIT], run: () => realScript(git) },
};

try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(benchmarks)) {
    if (!(name in benchmarks))
      throw new Error(`there is no benchmark '${name}'; choose from ${Object.keys(benchmarks).join(', ')}`);
    const lacking = benchmarks[name].needs.filter(({ folder }) => !folder).map(({ hint }) => hint);
    if (lacking.length > 0) console.log(`${name}: not run; give make ${lacking.join(' and ')}`);
    else await benchmarks[name].run();
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
