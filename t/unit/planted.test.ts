// Puts files in and around every directory that a run may use, runs shtest with many options, and checks each file.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';

t.setTimeout(300_000);
const SHTEST = join(import.meta.dirname, '../../dist/shtest.cjs');
const USUAL = readFileSync(join(import.meta.dirname, '../libraries/usual.sh'), 'utf8');
const LIBRARIES = {
  builtin: undefined,
  adopted: USUAL,
  'changes into a folder that is there': USUAL.replace(/^TRASH_DIRECTORY=.*/m, 'TRASH_DIRECTORY=$PWD/work').replace(
    /^rm -rf .* && cd/m,
    'cd',
  ),
  'inherits its folder': USUAL.replace(/^TRASH_DIRECTORY=.*/m, '').replace(/^rm -rf .* && cd/m, 'cd'),
};
const BODIES = [
  '>file',
  '>file && false',
  'ln -s "$TOP/home" link && mkdir d && chmod 0 d',
  'TRASH_DIRECTORY=$TOP/home remove_trash=$TOP/home && cd "$TOP/home"',
  '>"$TOP/started" && sleep 0.1',
];
const SUFFIXES = ['.run-2', '.stress-0', '.stress-1', '.stress-failed', '.retry-1', '.old'];

const runs = fc.record({
  library: fc.constantFrom(...Object.keys(LIBRARIES)),
  folders: fc.shuffledSubarray(['t', 'net.stress-10k', 'trash directory.t1', 'a b.run-2', 'test-results'], {
    minLength: 2,
    maxLength: 2,
  }),
  name: fc.constantFrom('t1', 't1.stress-0', '-t *'),
  bodies: fc.array(fc.constantFrom(...BODIES), { minLength: 2, maxLength: 2 }),
  root: fc.constantFrom(undefined, 'root', 'logs.stress-1', 'link'),
  output: fc.constantFrom(undefined, 'TEST_OUTPUT_DIRECTORY', 'SHARNESS_TEST_OUTDIR'),
  options: fc.subarray(['-j1', '-d', '-i', '-V', '--bail', '--write-junit-xml', '--timeout=20'], { maxLength: 3 }),
  repeat: fc.constantFrom('--retry=0', '--retry=1', '--stress-limit=1'),
  signal: fc.constantFrom(undefined, undefined, 'SIGINT', 'SIGTERM', 'SIGKILL'),
});

for (const [index, run] of fc
  .sample(fc.noBias(runs), { seed: 117, numRuns: Number(process.env.RUNS ?? 16) })
  .entries()) {
  t.test(`run ${index} loses nothing`, { timeout: 100_000 }, async (t) => {
    const { library, folders, name, bodies, root, output, options, repeat, signal } = run;
    const top = mkdtempSync(join(tmpdir(), 'planted-'));
    const planted = new Map();
    const plant = (path, text = `${path}\n`) => {
      mkdirSync(dirname(join(top, path)), { recursive: true });
      writeFileSync(join(top, path), text);
      planted.set(path, text);
    };
    mkdirSync(join(top, 'root'));
    symlinkSync('root', join(top, 'link'));
    for (const place of ['.', ...folders, 'root', 'logs.stress-1', 'output', 'tmp', 'home']) {
      const names = [
        ...['', ...SUFFIXES].map((suffix) => `trash directory.${name}${suffix}`),
        'work',
        'out',
        'shtest-abcdef',
        '.shtest',
      ];
      for (const folder of ['.', 'test-results', ...names]) plant(join(place, folder, 'precious'));
      if (index % 2) plant(join(place, `trash directory.${name}.lock`));
    }
    const scripts = folders.map((folder, at) => {
      if (LIBRARIES[library]) plant(join(folder, 'test-lib.sh'), LIBRARIES[library]);
      const body = signal ? BODIES.at(-1) : ':';
      plant(
        join(folder, `${name}.sh`),
        `. ./test-lib.sh\ntest_expect_success a '${bodies[at]}'\ntest_expect_success b '${body}'\ntest_done\n`,
      );
      return `./${folder}/${name}.sh`;
    });

    const env = {
      TOP: top,
      HOME: `${top}/home`,
      TMPDIR: `${top}/tmp`,
      TRASH_DIRECTORY: `${top}/work`,
      ...(output && { [output]: `${top}/output` }),
    };
    const args = [...scripts, ...options, repeat, ...(root ? [`--root=${root}`] : [])];
    const start = () =>
      execa('node', [SHTEST, ...args], { cwd: top, env: { ...env, NODE_OPTIONS: '' }, reject: false });
    const first = start();
    while (signal && first.exitCode === null && !existsSync(`${top}/started`)) await sleep(5);
    if (signal) first.kill(signal);
    await first;
    // The second run sees what the first one left.
    const { stdout } = await start();

    t.match(stdout, /^(not )?ok 1 - .*: a$/m, 'tests have run', run);
    const lost = [...planted].filter(
      ([path, text]) => !existsSync(join(top, path)) || readFileSync(join(top, path), 'utf8') !== text,
    );
    t.same(lost, [], 'every planted file is whole', run);
    await execa('sh', ['-c', 'chmod -R u+rwx "$0"; rm -rf "$0"', top], { reject: false });
  });
}
