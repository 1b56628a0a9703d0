#!/usr/bin/env node
/** Starts dist/main.cjs from V8's code cache, which spares compiling it on each run. */
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { succeeds } from '../errors.js';
import type * as Main from './main.js';

const cpuTime = (): number => process.cpuUsage().user + process.cpuUsage().system;
const nodeStart = cpuTime();

const dist = import.meta.dirname;
const filename = join(dist, 'main.cjs');
const source = readFileSync(filename).toString();
const args = process.argv.slice(2);

// A cache holds the functions that have run, so lint and the runner each have their own.
// V8 checks only the source's length; the build ends the source with its hash.
const kind = args[0] === 'lint' ? 'lint' : 'run';
const cache = join(dist, `${kind}-${process.version}-${source.slice(-17, -1)}.cache`);
let cachedData: Buffer | undefined;
succeeds(() => (cachedData = readFileSync(cache)));

const script = new Script(`(function (module, require, __dirname, __filename) {${source}})`, { filename, cachedData });
const bundle: { exports?: typeof Main } = {};
script.runInThisContext()(bundle, require, dist, filename);

void bundle.exports?.main(args).then((status) => {
  const wanted = !cachedData || script.cachedDataRejected;
  // From a long run's cache, V8 makes machine code of all that was hot, which only lint repays.
  const fitting = kind === 'lint' || cpuTime() < 10 * nodeStart;
  // A read-only installation just goes without.
  if (wanted && fitting && status < 2 && bundle.exports?.runsOrLints(args)) succeeds(saveCache);
  process.exit(status);
});

function saveCache(): void {
  const temporary = `${cache}.${process.pid}`;
  try {
    writeFileSync(temporary, script.createCachedData());
    renameSync(temporary, cache);
  } finally {
    rmSync(temporary, { force: true });
  }
}
