// Changes one word in each of many literal expectations of a suite, and counts those that --update restores.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';
import fc from 'fast-check';
import { SHTEST } from './measure.js';

const USAGE = `usage: tsx t/perf/update-mutants.ts CHECKOUT [SEED] [COUNT] [SCRIPTS]
CHECKOUT is a built checkout whose tests are in t/, such as Git's. SCRIPTS limits the sample to that many scripts.`;
const [checkout, seed = '1', count = '300', mostScripts = 'Infinity'] = process.argv.slice(2);
if (!checkout || !statSync(join(checkout, 't'), { throwIfNoEntry: false })) {
  console.error(USAGE);
  process.exit(2);
}

// Expectations are found by their layout, so that the code under test has no say in the sample.
const TARGET = String.raw`> ?[\w./-]*exp[\w.-]*`;
const TAG = String.raw`<<-? ?(?:\\|"|'\\''|')?(\w+)\S*`;
const HEREDOC = new RegExp(
  String.raw`^\t*cat (?=.*${TARGET})(?:${TARGET} ?)?${TAG}(?: ?${TARGET})?(?: &&)?\n(?<text>(?:.*\n)*?)\t*\1$`,
  'dgm',
);
const ARGUMENTS = new RegExp(
  String.raw`^\t*(?:echo|printf|test_write_lines) (?<text>[^|<>\n]*)${TARGET}(?: &&)?$`,
  'dgm',
);
/** Matches an expansion, an escape or a conversion, so that only a word outside them is captured. */
const WORD = /\$\((?:[^()]|\([^()]*\))*\)|\$\{[^}]*\}|`[^`]*`|[$\\%]\w+|(?<!\w)(?<word>[A-Za-z]{2,})(?!\w)/g;

interface Mutation {
  readonly script: string;
  readonly at: number;
  readonly word: string;
  readonly marker: string;
}

const copy = mkdtempSync(join(tmpdir(), 'shtest-update-'));
execaSync('cp', ['-a', `${checkout}/.`, copy]);
const cwd = join(copy, 't');
const read = (script: string): string => readFileSync(join(cwd, script), 'latin1');
const originals = new Map(
  readdirSync(cwd)
    .sort()
    .flatMap((name) => (/^t\d+.*\.sh$|\.t$/.test(name) ? [[name, read(name)]] : [])),
);

function draw(): Mutation[] {
  const expectations = [...originals].flatMap(([script, text]) =>
    [...text.matchAll(HEREDOC), ...text.matchAll(ARGUMENTS)].flatMap(({ groups, indices }) => {
      const words = [...groups.text.matchAll(WORD)].filter((match) => match.groups.word);
      const start = indices.groups.text[0];
      return words.length > 0 ? [words.map(({ 0: word, index }) => ({ script, at: start + index, word }))] : [];
    }),
  );
  const random = fc.sample(fc.noBias(fc.nat()), { seed: Number(seed), numRuns: expectations.length });
  const shuffled = expectations
    .map((words, index) => ({ ...words[random[index] % words.length], order: random[index] }))
    .sort((a, b) => a.order - b.order);
  // A script's chance to be chosen grows with the number of its expectations.
  const scripts = [...new Set(shuffled.map(({ script }) => script))].slice(0, Number(mostScripts));
  console.log(`${expectations.length} literal expectations in the suite`);
  return shuffled
    .filter(({ script }) => scripts.includes(script))
    .slice(0, Number(count))
    .map((mutation, index) => ({ ...mutation, marker: `zq${index}z` }));
}

function mutated(script: string, mutations: readonly Mutation[]): string {
  return mutations
    .toSorted((a, b) => b.at - a.at)
    .reduce(
      (text, { at, word, marker }) => text.slice(0, at) + marker + text.slice(at + word.length),
      originals.get(script),
    );
}

/** Runs --update on a script with the mutations. Returns those that are left, and whether anything else has changed. */
function update(script: string, mutations: readonly Mutation[]) {
  writeFileSync(join(cwd, script), mutated(script, mutations), 'latin1');
  const { stdout } = execaSync('node', [SHTEST, '--update', '--quiet', '--timeout=120', script], {
    cwd,
    reject: false,
  });
  const after = read(script);
  const left = mutations.filter(({ marker }) => after.includes(marker));
  const differs = after !== mutated(script, left);
  if (differs) writeFileSync(join(cwd, `${script}.differs`), after, 'latin1');
  writeFileSync(join(cwd, script), originals.get(script), 'latin1');
  const reasons = [...stdout.matchAll(/^# update: .*: declined: (?!the test is a known)(.*)/gm)].map(
    ([, reason]) => reason,
  );
  return { left, differs, reasons, fails: /^not ok (?!.*# TODO)/m.test(stdout) };
}

const mutations = draw();
const scripts = [...new Set(mutations.map(({ script }) => script))].sort();
const tally = { together: 0, alone: 0, unnoticed: 0, declined: 0, otherChanges: 0 };
for (const script of scripts) {
  const own = mutations.filter((each) => each.script === script);
  const together = update(script, own);
  tally.together += own.length - together.left.length;
  if (together.differs) console.log(`other changes: ${script}`, (tally.otherChanges++, ''));
  for (const mutation of together.left) {
    // One mutation that is declined can hide others, so each one that is left gets a run of its own.
    const { left, differs, reasons, fails } = together.fails && own.length > 1 ? update(script, [mutation]) : together;
    const place = `${script}:${originals.get(script).slice(0, mutation.at).split('\n').length}`;
    if (differs && !together.differs) console.log(`other changes: ${script}`, (tally.otherChanges++, ''));
    const outcome = !left.includes(mutation) ? 'alone' : fails ? 'declined' : 'unnoticed';
    tally[outcome]++;
    if (outcome === 'declined') console.log(`not restored: ${place}: ${reasons[0] ?? 'no comparison helper failed'}`);
  }
}

const failing = mutations.length - tally.unnoticed;
const share = (restored: number): string => `${restored} (${((100 * restored) / failing).toFixed(1)}%)`;
console.log(`${mutations.length} mutations in ${scripts.length} scripts; ${tally.unnoticed} fail no test, and ${failing} do.
Restored byte for byte with all of a script's mutations at once: ${share(tally.together)}
Restored if the rest are tried one at a time: ${share(tally.together + tally.alone)}
Scripts with any other change: ${tally.otherChanges}`);
if (tally.otherChanges > 0) console.log(`Those scripts are in ${cwd}, as NAME.differs.`);
else rmSync(copy, { recursive: true });
process.exit(tally.otherChanges === 0 && tally.together + tally.alone >= 0.9 * failing ? 0 : 1);
