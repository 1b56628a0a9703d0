// Types into Git's largest script through `shtest lsp`: the time to each answer, and the server's memory.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startServer } from '../lsp-client.js';
import { gitSuite } from './lint-peer.js';
import { STRICT, suppressedCopy } from './lint.js';
import { medians, row, SHTEST } from './measure.js';

const EDITS = 1000;

const git = process.argv[2];
const { folder, scripts } = gitSuite(git, 'npx tsx t/perf/editor.ts GIT');
const sizeOf = (script: string): number => statSync(join(folder, script)).size;
const largest = scripts.reduce((a, b) => (sizeOf(b) > sizeOf(a) ? b : a));
const text = readFileSync(join(folder, largest), 'utf8');
const links = [...text.matchAll(/(?<=^\t+test_(?:cmp|line_count) [\w =]+) &&$/gm)].map(({ index }) => index);

async function measure(title: string, cwd: string, args: string[]): Promise<void> {
  const server = await startServer({ cwd, args });
  const document = await server.open(largest, text);
  const before = document.diagnostics.length;
  const times: number[] = [];
  const megabytes: string[] = [];
  for (let edit = 0; edit < EDITS; edit++) {
    const at = links[((edit >> 1) * 7919) % links.length];
    const start = performance.now();
    const { length } = await (edit % 2 === 0 ? document.splice(at, at + 3, '') : document.splice(at, at, ' &&'));
    times.push(performance.now() - start);
    const expected = edit % 2 === 0 ? before + 1 : before;
    if (length !== expected) throw new Error(`after edit ${edit} there are ${length} diagnostics, not ${expected}`);
    if ((edit + 1) % (EDITS / 5) === 0)
      megabytes.push((Number(execFileSync('ps', ['-o', 'rss=', '-p', String(server.pid)])) / 1024).toFixed(0));
  }
  await server.stop();
  times.sort((a, b) => a - b);
  const [whole] = medians(5, { command: ['node', SHTEST, 'lint', ...args, largest], cwd });
  row(`an edit of ${largest}, ${title}`, times[EDITS >> 1], 'shtest lint of it', whole, 'at most 50 ms');
  console.log(`  95th percentile: ${times[EDITS * 0.95].toFixed(0)} ms`);
  console.log(`  MB after each ${EDITS / 5} edits: ${megabytes.join(', ')} (flat)`);
}

const scratch = mkdtempSync(join(tmpdir(), 'shtest-bench-'));
try {
  await measure('default rules', folder, []);
  await measure(`${STRICT.join(' ')} and its suppressions`, suppressedCopy(git, scratch), STRICT);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
