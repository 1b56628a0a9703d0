#!/usr/bin/env node
/** The `shtest` executable. It loads dist/main.cjs with V8's code cache, which avoids compiling it on each run. */
import { readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { succeeds } from '../errors.js';
import { readCodeCache, writeCodeCache } from './code-cache.js';
import type * as Main from './main.js';

const cpuTime = (): number => process.cpuUsage().user + process.cpuUsage().system;
const nodeStart = cpuTime();

const dist = import.meta.dirname;
const filename = join(dist, 'main.cjs');
const source = readFileSync(filename).toString();
const args = process.argv.slice(2);

// A cache holds only the functions that have run, so lint and test runs each have their own. V8 checks only the
// source's length, so the cache's name includes the hash that the build appends to the source.
const kind = args[0] === 'lint' ? 'lint' : 'run';
const cache = join(dist, `${kind}-${process.version}-${source.slice(-17, -1)}.cache`);
let cachedData: Buffer | undefined;
succeeds(() => (cachedData = readCodeCache(cache)));

const script = new Script(`(function (module, require, __dirname, __filename) {${source}})`, { filename, cachedData });
const bundle: { exports?: typeof Main } = {};
script.runInThisContext()(bundle, require, dist, filename);

// Node exits with status 0 when nothing is pending, even if `main` has not finished. That must not look like a pass.
process.once('beforeExit', () => {
  writeSync(2, 'shtest: internal error: the command stopped before it had finished; please report this\n');
  process.exit(2);
});

void bundle.exports?.main(args).then((status) => {
  const needsCache = !cachedData || script.cachedDataRejected;
  // With the cache of a long run, V8 compiles every hot function to machine code at start-up. Only lint gains from that.
  const suitable = kind === 'lint' || cpuTime() < 15 * nodeStart;
  // A read-only installation runs without a cache.
  if (needsCache && suitable && status < 2 && bundle.exports?.runsOrLints(args))
    succeeds(() => writeCodeCache(cache, script.createCachedData()));
  process.exit(status);
});
