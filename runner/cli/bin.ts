#!/usr/bin/env node
/** Starts dist/main.cjs from V8's code cache, which spares compiling it on each run. */
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { succeeds } from '../errors.js';
import type { main } from './main.js';

const BRIEF_SECONDS = 0.5;

const dist = import.meta.dirname;
const filename = join(dist, 'main.cjs');
const source = readFileSync(filename, 'utf8');
const args = process.argv.slice(2);

// The cache holds the functions that have run, so lint and the runner each have their own.
// V8 checks only the source's length; the build ends the source with its hash.
const build = source.slice(-17, -1);
const cache = join(dist, `${args[0] === 'lint' ? 'lint' : 'run'}-${process.version}-${build}.cache`);
// A long run's cache has V8 make machine code of each function that was hot in it, which a brief run does not repay.
const stopgap = cache.replace(/cache$/, 'long.cache');
let cachedData: Buffer | undefined;
const used = [cache, stopgap].find((file) => succeeds(() => (cachedData = readFileSync(file))));

const script = new Script(`(function (module, require, __dirname, __filename) {${source}})`, { filename, cachedData });
const bundle: { exports?: { main: typeof main } } = {};
// The bundle asks for Node's modules a hundred times, and Node goes through a module's exports each time.
const modules: Record<string, unknown> = {};
// eslint-disable-next-line @typescript-eslint/no-require-imports
script.runInThisContext()(bundle, (name: string) => (modules[name] ??= require(name)), dist, filename);

void bundle.exports?.main(args).then((status) => {
  const didWork =
    status < 2 &&
    !['init', 'report'].includes(args[0] ?? '') &&
    !args.some((arg) => /^(-h|--help|--version|--list)$/.test(arg));
  // A read-only installation just goes without.
  if (didWork) succeeds(updateCache);
  process.exit(status);
});

function updateCache(): void {
  const brief = process.uptime() < BRIEF_SECONDS;
  if (!used || script.cachedDataRejected) saveCache(used ?? (brief ? cache : stopgap));
  else if (used === stopgap && brief) rmSync(stopgap);
}

function saveCache(file: string): void {
  const temporary = `${file}.${process.pid}`;
  try {
    writeFileSync(temporary, script.createCachedData());
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
  for (const name of readdirSync(dist)) if (name.endsWith('.cache') && !name.includes(build)) rmSync(join(dist, name));
}
