// Runs a suite under its own harness and under shtest, and lists each test whose number, title or verdict differs.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { unescaped } from '../../runner/report/tap-text.js';
import { oneLine } from '../../runner/text/visible.js';
import { decode } from '../../runner/text/decode.js';
import { usableCores } from '../../runner/suite/cores.js';
import { CLEAN_ENV, SHTEST } from './measure.js';

const USAGE = `usage: tsx t/perf/compare.ts [--jobs=N] [--keep=FOLDER] SUITE [SCRIPT...] [-- SHTEST_OPTION...]

SUITE is the folder that holds the scripts of a ready checkout. It needs prove.
Without --jobs, prove runs one job for each core, and shtest runs at its defaults.
--keep saves both sides' TAP in FOLDER, and uses the own harness's again if it is there.`;

const split = process.argv.includes('--') ? process.argv.indexOf('--') : Infinity;
const options = process.argv.slice(split + 1);
const { values, positionals } = parseArgs({
  args: process.argv.slice(2, split),
  options: { jobs: { type: 'string' }, keep: { type: 'string' } },
  allowPositionals: true,
});
const [suite, ...named] = positionals;
if (!suite) {
  console.error(USAGE);
  process.exit(2);
}

const scripts =
  named.length > 0
    ? named
    : readdirSync(suite)
        .filter((name) => /^t\d.*\.sh$|\.t$/.test(name))
        .sort();
const kept = resolve(values.keep ?? mkdtempSync(join(tmpdir(), 'shtest-compare-')));
const run = execa({ cwd: suite, env: CLEAN_ENV, extendEnv: false, reject: false, stdin: 'ignore' });

if (!existsSync(join(kept, 'own'))) {
  mkdirSync(join(kept, 'own'), { recursive: true });
  const env = { ...CLEAN_ENV, PERL_TEST_HARNESS_DUMP_TAP: join(kept, 'own') };
  const { durationMs } = await run(
    'prove',
    [`-j${values.jobs ?? usableCores()}`, '--exec', '', ...scripts.map((name) => `./${name}`)],
    {
      env,
    },
  );
  writeFileSync(join(kept, 'own.ms'), String(durationMs));
}
const ours = await run('node', [SHTEST, ...(values.jobs ? [`--jobs=${values.jobs}`] : []), ...scripts, ...options], {
  stderr: { file: join(kept, 'shtest.err') },
});
writeFileSync(join(kept, 'shtest.tap'), ours.stdout);

function verdictOf(ok, directive) {
  return `${ok}${directive ? ` # ${directive.toUpperCase()}` : ''}`;
}

/** Git and sharness escape nothing, and put a skipped test's title after the directive. */
function ownTests(script) {
  const file = join(kept, 'own', script);
  const lines = existsSync(file) ? decode(readFileSync(file)).split('\n') : [];
  return lines.flatMap((line) => {
    const skipped = /^ok \d+ # skip (.*?)(?: \((?:missing |--run|GIT_SKIP)[^()]*\))?$/is.exec(line);
    if (skipped) return { verdict: 'ok # SKIP', title: skipped[1] };
    const point = /^(ok|not ok) \d+(?: -)? ?(.*?)(?: # (TODO|SKIP)\b.*)?$/s.exec(line);
    return point ? { verdict: verdictOf(point[1], point[3]), title: point[2] } : [];
  });
}

/** prove saves a line as Latin-1 if it can, so such a byte and its character count as the same. */
function comparable(title) {
  return oneLine(title)
    .trim()
    .replace(/\\x([89a-f][\da-f])/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

const byScript = new Map(scripts.map((script) => [script, []]));
for (const [, ok, text, directive] of ours.stdout.matchAll(
  /^(ok|not ok) \d+(?: - )?((?:[^\\#\n]|\\.)*)(?:# (TODO|SKIP).*)?$/gm,
)) {
  const shown = unescaped(text);
  const script = scripts.length === 1 ? scripts[0] : shown.slice(0, shown.indexOf(':'));
  byScript
    .get(script)
    .push({ verdict: verdictOf(ok, directive), title: scripts.length === 1 ? shown : shown.slice(script.length + 1) });
}

let total = 0;
let different = 0;
for (const [script, tests] of byScript) {
  const own = ownTests(script);
  total += own.length;
  for (let index = 0; index < Math.max(own.length, tests.length); index++) {
    const [a, b] = [own[index], tests[index]].map((test) =>
      test ? `${test.verdict} - ${comparable(test.title)}` : 'no such test',
    );
    if (a === b) continue;
    different++;
    console.log(`${script} ${index + 1}\n  own:    ${a}\n  shtest: ${b}`);
  }
}

console.log(
  `${scripts.length} scripts, ${total} tests, ${different} different; shtest exited ${ours.exitCode}; the TAP is in ${kept}`,
);
if (existsSync(join(kept, 'own.ms'))) {
  const ownMs = Number(readFileSync(join(kept, 'own.ms'), 'utf8'));
  console.log(
    `prove ${(ownMs / 1000).toFixed(1)} s, shtest ${(ours.durationMs / 1000).toFixed(1)} s, ratio ${(ours.durationMs / ownMs).toFixed(2)}`,
  );
}
process.exit(total > 0 && different === 0 ? 0 : 1);
