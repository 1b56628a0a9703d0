// Audits every 10th script of Git, one at a time. Prints how much is audited, what lint misses, and what it costs.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { execaSync } from 'execa';
import { CLEAN_ENV, row, SHTEST } from './measure.js';

const USAGE = `usage: tsx t/perf/audit.ts [--keep=FOLDER] GIT [SCRIPT...]

--keep saves each script's results in FOLDER, and reuses the results that are already there.`;

const { values, positionals } = parseArgs({ options: { keep: { type: 'string' } }, allowPositionals: true });
const [git, ...named] = positionals;
if (!git) throw new Error(USAGE);
const cwd = join(resolve(git), 't');
const all = readdirSync(cwd).filter((name) => /^t\d.*\.sh$/.test(name));
const scripts = named.length > 0 ? named : all.sort().filter((_, index) => index % 10 === 9);
const kept = resolve(values.keep ?? mkdtempSync(join(tmpdir(), 'shtest-audit-')));
mkdirSync(kept, { recursive: true });

const run = execaSync({ cwd, env: CLEAN_ENV, extendEnv: false, reject: false, stdin: 'ignore' });
const read = (script: string, kind: string): string => readFileSync(join(kept, `${script}.${kind}`), 'utf8');

/**
 * Runs shtest on a script, and returns the elapsed time and the CPU time in seconds. `out`, `err` and `time` are the
 * extensions of the result files. The CPU time includes the sandbox, because each of its processes is waited for.
 */
function timed(script: string, [out, err, time]: string[], ...args: string[]): { wall: number; cpu: number } {
  const [outFile, errFile, timeFile] = [out, err, time].map((kind) => join(kept, `${script}.${kind}`));
  const line = 'TIMEFORMAT="%R %U %S"; { time node "${@:4}" >"$1" 2>"$2"; } 2>"$3.new"; mv "$3.new" "$3"';
  if (!existsSync(timeFile)) run('bash', ['-c', line, 'bash', outFile, errFile, timeFile, SHTEST, ...args, script]);
  const [wall, user, system] = read(script, time).split(' ').map(Number);
  return { wall, cpu: user + system };
}

const sum = { calling: 0, audited: 0, calls: 0, failed: 0, wall: 0, cpu: 0, wallBound: 0, cpuBound: 0 };
const findings = [];
for (const script of scripts) {
  const plain = timed(script, ['tap', 'log', 'runtime'], `--junit=${join(kept, script)}.xml`);
  const audit = timed(script, ['json', 'err', 'time'], 'audit', '--program=git', '-v', '--format=json');
  sum.wall += audit.wall;
  sum.cpu += audit.cpu;
  findings.push(...JSON.parse(read(script, 'json')).findings);
  const said = new Map(
    [...read(script, 'err').matchAll(/^\S+: test (\d+) '.*': (.*)/gm)].map(([, number, words]) => [number, words]),
  );
  for (const [, number, seconds] of read(script, 'xml').matchAll(/<testcase name="(\d+) .* time="([\d.]+)"/g)) {
    const words = said.get(number) ?? '';
    const [calls = 0, noticed = 0, lost = 0] =
      /^(\d+) calls?, (\d+) \w+ noticed, (\d+)/.exec(words)?.slice(1).map(Number) ?? [];
    sum.calls += calls;
    sum.calling += Number(calls > 0 || words.startsWith('not audited'));
    sum.audited += Number(noticed + lost > 0);
    sum.failed += Number(words === 'fails');
    sum.wallBound += (calls + 2) * Number(seconds);
    // This assumes that a test has the same share of its script's CPU time as of its elapsed time.
    sum.cpuBound += ((calls + 2) * Number(seconds) * plain.cpu) / plain.wall;
  }
}

const strict = run('node', [SHTEST, 'lint', '--strict', '--program=git', '--format=json', ...scripts]);
const flagged = new Set(JSON.parse(strict.stdout).findings.map(({ file, line }) => `${resolve(cwd, file)}:${line}`));
const missed = findings.filter(
  ({ stack }) => !stack.some(({ file, line }) => flagged.has(`${resolve(cwd, file)}:${line}`)),
);
const share = ((100 * sum.audited) / sum.calling).toFixed(1);
console.log(`${scripts.length} scripts, ${sum.calls} calls; ${sum.failed} tests fail with no crash`);
console.log(`audited: ${sum.audited} of the ${sum.calling} passing tests that call git, or may, ${share}% (90%)`);
console.log(`${findings.length} findings; --strict has nothing on any line of the stack of ${missed.length}`);
row('the audit', 1000 * sum.wall, "(calls + 2) × each test's time", 1000 * sum.wallBound, 'at most 1.5');
row('in CPU time', 1000 * sum.cpu, 'the same', 1000 * sum.cpuBound, 'at most 1.5');
if (!values.keep) rmSync(kept, { recursive: true });
