// Shows that the time and memory of shtest lint are linear: each kind of input at one size and at ten times that.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { medians, peakMegabytes, row, SHTEST } from './measure.js';

const body = (text: string): string => `test_expect_success title '${text}'\n`;
const INPUTS: Record<string, (scale: number) => string> = {
  'sound tests': (scale) =>
    body('\n\tgit commit -m "$message" >out &&\n\tgit log --oneline >actual &&\n\ttest_cmp expect actual\n').repeat(
      14_000 * scale,
    ),
  'one line': (scale) => body(`${'echo é && '.repeat(40_000 * scale)}true`),
  'findings in one body': (scale) => body('\ttrue\n'.repeat(5_000 * scale)),
  'findings on one line': (scale) => body('é; '.repeat(5_000 * scale)),
  'quotes and here-docs': (scale) => body("cat <<E '\\''a'\\''\nE\n".repeat(5_000 * scale)),
  'disable comments': (scale) => body('a; b # chainlint-disable broken-chain\n'.repeat(5_000 * scale)),
};

const cwd = mkdtempSync(join(tmpdir(), 'shtest-scaling-'));
try {
  // Warnings are shown like errors, but leave the exit status 0.
  writeFileSync(join(cwd, 'shtest.yaml'), 'rules:\n  broken-chain: warn\n');
  for (const [name, make] of Object.entries(INPUTS)) {
    const [small, large] = [1, 10].map((scale) => {
      writeFileSync(join(cwd, `${scale}.sh`), make(scale));
      return { command: ['node', SHTEST, 'lint', `--format=${process.argv[2] ?? 'annotated'}`, `${scale}.sh`], cwd };
    });
    const [smallMs, largeMs] = medians(1, small, large);
    row(
      `lint ${name}`,
      largeMs,
      'a tenth of it',
      smallMs,
      `at most 11; ${peakMegabytes(large).toFixed(0)} and ${peakMegabytes(small).toFixed(0)} MB`,
    );
  }
} finally {
  rmSync(cwd, { recursive: true });
}
