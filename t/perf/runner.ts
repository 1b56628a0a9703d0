// The runner's benchmarks. Lint is on for shtest throughout.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { quote } from '../../runner/quote.js';
import { medians, peakMegabytes, row, SHTEST, type Work } from './measure.js';

const BUILT_IN = '. ./test-lib.sh';
const onSharness = (checkout: string): string => `SHARNESS_SRCDIR=${quote(checkout)}\n. "$SHARNESS_SRCDIR/sharness.sh"`;
const onGit = (checkout: string): string =>
  `TEST_OUTPUT_DIRECTORY=$PWD TEST_DIRECTORY=${quote(join(checkout, 't'))}\n. "$TEST_DIRECTORY/test-lib.sh"`;

let made = 0;

/** A new folder of scripts, each with one definition a test. */
function suite(scratch: string, library: string, scripts: number, tests: number): { cwd: string; names: string[] } {
  const cwd = join(scratch, String(made++));
  mkdirSync(cwd);
  const definitions = Array.from(
    { length: tests },
    (_, index) => `test_expect_success 'test ${index}' '\n\ttrue\n'\n`,
  ).join('');
  const names = Array.from({ length: scripts }, (_, index) => `t${String(index).padStart(4, '0')}-x.sh`);
  for (const name of names)
    writeFileSync(join(cwd, name), `#!/bin/sh\ntest_description=x\n${library}\n${definitions}test_done\n`);
  return { cwd, names };
}

const shtest = ({ cwd }: { cwd: string }): Work => ({ command: ['node', SHTEST, '--jobs=2', '.'], cwd });
const direct = ({ cwd, names }: { cwd: string; names: string[] }): Work => ({ command: ['sh', ...names], cwd });

export function startUp(scratch: string): void {
  const [ours, node] = medians(41, shtest(suite(scratch, BUILT_IN, 1, 1)), {
    command: ['node', '-e', '0'],
    cwd: scratch,
  });
  row('one script, one test', ours, 'node -e 0', node, 'at most 3');
}

export function manyTests(scratch: string, git: string, sharness: string): void {
  const script = (library: string): { cwd: string; names: string[] } => suite(scratch, library, 1, 5000);
  const [ours, adopting, gits, sharnesses] = medians(
    7,
    shtest(script(BUILT_IN)),
    shtest(script(onGit(git))),
    direct(script(onGit(git))),
    direct(script(onSharness(sharness))),
  );
  row('5,000 tests', ours, "Git's harness", gits, 'at most 0.6');
  row("5,000 tests, adopting Git's library", adopting, "Git's harness", gits, 'no target');
  row('5,000 tests', ours, 'sharness with no lint', sharnesses, 'the goal is 1');
}

export function manyScripts(scratch: string, sharness: string): void {
  const peer = suite(scratch, onSharness(sharness), 200, 10);
  const prove = { command: ['prove', '-j2', '--exec', 'sh', ...peer.names], cwd: peer.cwd };
  const [ours, adopting, theirs] = medians(15, shtest(suite(scratch, BUILT_IN, 200, 10)), shtest(peer), prove);
  row('200 scripts of 10 tests', ours, 'prove -j2 with sharness', theirs, 'at most 0.5');
  row('200 scripts of 10 tests, adopting sharness', adopting, 'prove -j2 with sharness', theirs, 'no target');
}

export function growth(scratch: string): void {
  for (const [name, scripts, tests] of [
    ['50,000 tests', 1, 50_000],
    ['2,000 scripts of 10 tests', 2000, 10],
  ] as const) {
    const whole = shtest(suite(scratch, BUILT_IN, scripts, tests));
    const tenth = shtest(
      scripts > 1 ? suite(scratch, BUILT_IN, scripts / 10, tests) : suite(scratch, BUILT_IN, 1, tests / 10),
    );
    const [ours, small] = medians(3, whole, tenth);
    row(name, ours, 'a tenth of that', small, 'at most 11');
    console.log(`${name}: ${peakMegabytes(whole).toFixed(0)} MB (under 200)`);
  }
}

export function flood(scratch: string): void {
  const { cwd, names } = suite(scratch, BUILT_IN, 1, 0);
  writeFileSync(
    join(cwd, names[0]),
    `${BUILT_IN}\ntest_expect_failure floods 'yes | head -c 1073741824 && false'\ntest_done\n`,
  );
  console.log(`a test that prints 1 GB: ${peakMegabytes(shtest({ cwd })).toFixed(0)} MB (under 200)`);
}

export function realScript(git: string): void {
  const [cwd, name] = [join(git, 't'), 't6300-for-each-ref.sh'];
  const [ours, theirs] = medians(9, { command: ['node', SHTEST, name], cwd }, { command: ['sh', name], cwd });
  row("Git's t6300", ours, "Git's harness", theirs, 'at most 1.05');
}
