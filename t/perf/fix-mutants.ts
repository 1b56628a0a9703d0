// Takes one `&&` out of Git's tests at each of many seeded places, and counts the tests that --fix restores.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { gitSuite } from './lint-peer.js';
import { SHTEST } from './measure.js';
import { mutator } from './mutator.js';

const { folder, scripts } = gitSuite(process.argv[2], 'tsx t/perf/fix-mutants.ts GIT [COUNT] [SEED]');
const mutants = mutator(folder, scripts, Number(process.argv[4] ?? 1))(/ &&(?=\s)/g, Number(process.argv[3] ?? 2000));

const cwd = mkdtempSync(join(tmpdir(), 'shtest-mutants-'));
const names = mutants.map(({ script }, index) => `${index}-${script}`);
mutants.forEach(({ text }, index) => writeFileSync(join(cwd, names[index]), text, 'latin1'));

function flaggedBy(...options: string[]): Set<string> {
  const { stdout } = execaSync('node', [SHTEST, 'lint', '--format=json', ...options, ...names], { cwd, reject: false });
  return new Set(JSON.parse(stdout).findings.map(({ file }: { file: string }) => file));
}

const flagged = flaggedBy();
const left = flaggedBy('--fix');
const differing = names.filter(
  (name, index) => flagged.has(name) && readFileSync(join(cwd, name), 'latin1') !== mutants[index].original,
);
for (const name of differing) {
  writeFileSync(join(cwd, `${name}.original`), mutants[names.indexOf(name)].original, 'latin1');
  console.log(`${left.has(name) ? 'left' : 'fixed in another way'}: ${name}`);
}
const share = 1 - differing.length / flagged.size;
console.log(
  `${mutants.length} mutants; ${flagged.size} got a finding, and ${flagged.size - differing.length} of those (${(100 * share).toFixed(1)}%) were restored byte for byte`,
);
if (differing.length > 0) console.log(`The mutants are in ${cwd}.`);
else rmSync(cwd, { recursive: true });
// A few stand where no fix is safe.
process.exit(share >= 0.98 ? 0 : 1);
