// Takes one `&&` or `|| return 1` out of Git's tests at each of many seeded places, and compares the findings with chainlint.pl's.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { gitSuite } from './lint-peer.js';
import { SHTEST } from './measure.js';
import { mutator } from './mutator.js';

const { folder, peer, scripts } = gitSuite(process.argv[2], 'tsx t/perf/lint-mutants.ts GIT [COUNT] [SEED]');
const count = Number(process.argv[3] ?? 2000);
const seed = Number(process.argv[4] ?? 1);

const sample = mutator(folder, scripts, seed);
const guards = sample(/\s\|\|\s+(?:return|exit) 1/g, Math.floor(count / 5));
const mutants = [...guards, ...sample(/ &&(?=\s)/g, count - guards.length)];

const cwd = mkdtempSync(join(tmpdir(), 'shtest-mutants-'));
const names = mutants.map(({ script }, index) => `${index}-${script}`);
mutants.forEach(({ text }, index) => writeFileSync(join(cwd, names[index]), text, 'latin1'));

/** Each mark, as `FILE: LINE MARK`. */
function marksOf(program: string, ...args: string[]): Set<string> {
  const marks = new Set<string>();
  let file = '';
  for (const line of execaSync(program, [...args, ...names], { cwd, reject: false, encoding: 'latin1' }).stdout.split(
    '\n',
  )) {
    file = /^# chainlint: (\d+-t\d\S*\.sh)$/.exec(line)?.[1] ?? file;
    for (const [, mark] of line.matchAll(/\?!LINT: (.*?)\?!/g)) marks.add(`${file}: ${parseInt(line)} ${mark}`);
  }
  return marks;
}

const theirs = marksOf('perl', peer, '--jobs=1');
const ours = marksOf('node', SHTEST, 'lint', '--format=annotated', '--no-color');
const onlyTheirs = [...theirs].filter((mark) => !ours.has(mark));
const onlyOurs = [...ours].filter((mark) => !theirs.has(mark));
for (const mark of onlyTheirs) console.log(`only chainlint.pl: ${mark}`);
for (const mark of onlyOurs) console.log(`only shtest: ${mark}`);
console.log(
  `${mutants.length} mutants; chainlint.pl made ${theirs.size} marks, shtest ${ours.size}, and they share ${theirs.size - onlyTheirs.length}`,
);
if (onlyTheirs.length + onlyOurs.length > 0)
  console.log(`The mutants are in ${cwd}; a mark of chainlint.pl's alone may be false or on a wrong line.`);
else rmSync(cwd, { recursive: true });
process.exit(theirs.size > 0 && onlyTheirs.length === 0 ? 0 : 1);
