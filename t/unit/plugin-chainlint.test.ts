// Runs the plugin's test files in one process: under tap, starting one costs more than most of them do.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';

const files = readdirSync(join(import.meta.dirname, 'plugin-chainlint'), { recursive: true }).filter((name) =>
  name.endsWith('.test.ts'),
);
for (const name of files.sort()) await import(`./plugin-chainlint/${name}`);

// A teardown on the root test makes tap end as soon as it is idle, and still succeed.
if (t.results) {
  console.error('tap ended before every file had loaded');
  process.exit(1);
}
