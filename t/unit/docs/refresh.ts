// Writes the current output of each example into the manual. `make expect` runs this.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasExamples, withoutTimes, withRealOutput } from './examples.js';
import { pagesIn, read, TOP } from './pages.js';

for (const page of pagesIn()) {
  const text = read(page);
  const refreshed = hasExamples(text) ? await withRealOutput(text) : text;
  if (withoutTimes(refreshed) !== withoutTimes(text)) writeFileSync(join(TOP, page), refreshed);
}
