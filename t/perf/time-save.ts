// Watches the current folder, and prints the median time, in milliseconds, from a save of a script to the end of its run.
// usage: time-save.ts BUILD SCRIPT
import { appendFileSync } from 'node:fs';
import { execa } from 'execa';
import { median } from './measure.js';

const SAVES = 3;

const [shtest, script] = process.argv.slice(2);
const child = execa('node', [shtest, '--watch', '.'], { reject: false });
const lines = child.iterable({ from: 'stderr' })[Symbol.asyncIterator]();

async function endOfRun(): Promise<void> {
  for (let line = await lines.next(); !line.done; line = await lines.next())
    if (line.value.includes('watching for changes')) return;
  throw new Error(`shtest ended early: ${(await child).stderr}`);
}

try {
  await endOfRun();
  const times: number[] = [];
  while (times.length < SAVES) {
    const start = performance.now();
    appendFileSync(script, '# saved\n');
    await endOfRun();
    times.push(performance.now() - start);
  }
  console.log(median(times));
} finally {
  child.kill();
  await child;
}
