// Prints the median time, in milliseconds, from an edit to its diagnostics. usage: time-edit.ts BUILD SCRIPT [OPTION...]
import { readFileSync } from 'node:fs';
import { startServer } from '../lsp-client.js';
import { median } from './measure.js';

const EDITS = 5;

const [shtest, script, ...args] = process.argv.slice(2);
const text = readFileSync(script, 'utf8');
const server = await startServer({ cwd: process.cwd(), shtest, args });
const document = await server.open(script, text);
const link = text.indexOf(' &&\n');
const times: number[] = [];
for (let edit = 0; edit < EDITS; edit++) {
  const before = document.diagnostics.length;
  const start = performance.now();
  await (edit % 2 === 0 ? document.splice(link, link + ' &&'.length, '') : document.splice(link, link, ' &&'));
  times.push(performance.now() - start);
  if (document.diagnostics.length === before) throw new Error(`edit ${edit} did not change the diagnostics`);
}
await server.stop();
console.log(median(times));
