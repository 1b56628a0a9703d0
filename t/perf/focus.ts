// Times an edit of a test's body until its verdict under `--watch FILE:LINE`, for random test definitions of Git.
// The peer is Git's harness with --run=1-N, timed until it prints the verdict of test N.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import chainlint from '../../plugin-chainlint/index.js';
import { copyTests, IDLE, listenTo, median, random, scriptsIn, startFocus, withEditedBody } from './watched-git.js';

const VERDICT = /^ (?:[✓○]|FAIL .*›) (\d+) .*\n/m;
/** The time between shtest's report and the edit. */
const THINK_MS = 200;

const [git, seed = '1', size = '40'] = process.argv.slice(2);
if (!git) throw new Error('usage: tsx t/perf/focus.ts GIT [SEED [TESTS]]');
const cwd = copyTests(git);
const language = chainlint({ enabled: false, strict: false, rules: {}, wrappers: [], programs: [] });

const drawn = scriptsIn(cwd)
  .flatMap((script) =>
    readFileSync(join(cwd, script), 'utf8')
      .split('\n')
      .flatMap((text, index) => (/^\s*test_expect_(success|failure) /.test(text) ? { script, line: index + 1 } : [])),
  )
  .map((each) => ({ ...each, rank: random(seed, `${each.script}:${each.line}`) }))
  .sort((a, b) => a.rank - b.rank);

/** Returns undefined if the line defines no test that runs on this machine. */
async function measure(script: string, line: number) {
  const path = join(cwd, script);
  const content = readFileSync(path);
  const definition = language
    .inspect({ path, content })
    .definitions.find(({ at }) => at.file === path && at.line === line);
  if (!definition) return undefined;
  const watch = startFocus(cwd, `${script}:${line}`);
  let verdict, ours;
  try {
    if (!VERDICT.test((await watch.until(IDLE)).text)) return undefined;
    await sleep(THINK_MS);
    const saved = performance.now();
    writeFileSync(path, withEditedBody(content.toString(), definition.body));
    verdict = await watch.until(VERDICT);
    ours = verdict.at - saved;
  } finally {
    await watch.stop();
    writeFileSync(path, content);
  }
  const number = verdict.match[1];
  const typed = performance.now();
  const peer = listenTo('sh', [`./${script}`, `--run=1-${number}`], cwd);
  const theirs = (await peer.until(new RegExp(`^(not )?ok ${number} `, 'm'))).at - typed;
  await peer.ended;
  return { name: `${script}:${line}`, ours, theirs, fromCheckpoint: verdict.match[0].includes('(from a checkpoint)') };
}

const results = [];
for (const { script, line } of drawn) {
  if (results.length === Number(size)) break;
  const result = await measure(script, line);
  if (!result) continue;
  results.push(result);
  const { name, ours, theirs, fromCheckpoint } = result;
  console.log(`${name}: ${ours.toFixed(0)} ms${fromCheckpoint ? '' : ' from the top'}; Git: ${theirs.toFixed(0)} ms`);
}
const [ours, theirs] = ['ours', 'theirs'].map((key) => median(results.map((each) => each[key])));
const worst = results.toSorted((a, b) => b.ours - a.ours)[0];
console.log(`${results.length} tests, ${results.filter((each) => each.fromCheckpoint).length} from a checkpoint`);
console.log(`median: ${ours.toFixed(0)} ms (under 150); Git's harness: ${theirs.toFixed(0)} ms`);
console.log(`ratio of the medians: ${(theirs / ours).toFixed(1)} (at least 10)`);
console.log(`median of the ratios: ${median(results.map((each) => each.theirs / each.ours)).toFixed(1)}`);
console.log(`worst: ${worst.ours.toFixed(0)} ms for ${worst.name}; Git's harness: ${worst.theirs.toFixed(0)} ms`);
