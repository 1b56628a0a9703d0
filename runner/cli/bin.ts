#!/usr/bin/env node
/** Starts dist/main.cjs from V8's code cache, which spares compiling it on each run. */
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { succeeds } from '../errors.js';
import type { main } from './main.js';

const dist = import.meta.dirname;
const filename = join(dist, 'main.cjs');
const source = readFileSync(filename, 'utf8');
const args = process.argv.slice(2);

// The cache holds the functions that have run, so lint and the runner each have their own.
// V8 checks only the source's length; the build ends the source with its hash.
const build = source.slice(-17, -1);
const cache = join(dist, `${args[0] === 'lint' ? 'lint' : 'run'}-${process.version}-${build}.cache`);
let cachedData: Buffer | undefined;
succeeds(() => (cachedData = readFileSync(cache)));

const script = new Script(`(function (module, require, __dirname, __filename) {${source}})`, { filename, cachedData });
const bundle: { exports?: { main: typeof main } } = {};
script.runInThisContext()(bundle, require, dist, filename);

void bundle.exports?.main(args).then((status) => {
  const didWork = status < 2 && !['init', 'report'].includes(args[0] ?? '') && !args.some((arg) => /^(-h|--help|--version|--list)$/.test(arg));
  // A read-only installation just goes without.
  if (didWork && (!cachedData || script.cachedDataRejected)) succeeds(saveCache);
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
  for (const name of readdirSync(dist)) if (name.endsWith('.cache') && !name.includes(build)) rmSync(join(dist, name));
}
