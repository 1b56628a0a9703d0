import { readFileSync } from 'node:fs';
import { reasonOf } from '../errors.js';
import type { Command } from '../command.js';
import { chooseReporters, reportOptions } from '../report/choose.js';
import { hasFailed, mergeShards, replay } from '../report/shard/merge.js';
import type { ShardReport } from '../report/shard/reader.js';
import { writeResults } from '../suite/saved-results.js';
import { redactorFor, runRedactor } from '../report/redaction/redactor.js';

export const report: Command = {
  usage: '[options] FILE...',
  summary: "merge the TAP of a suite's shards into one report; '-' is standard input",
  options: [...reportOptions, { name: 'save-timings', value: 'FILE', help: "write each script's time, for --timings" }],
  async run(given, host) {
    const timings = given.text('save-timings');
    if (timings === '') throw new Error('--save-timings needs a value: --save-timings=FILE');
    // This comes first, so that an old JUnit report is removed even if the shards are invalid.
    const reporters = await chooseReporters(given, { ...host, live: false });
    const { readShards } = await import('../report/shard/reader.js');
    const shards: ShardReport[] = [];
    for (const path of given.paths)
      shards.push(...readShards(path === '-' ? 'standard input' : path, await readText(path)));
    const run = mergeShards(shards);
    for (const event of replay(run)) {
      // A shard may have been written by an older shtest, or on a machine that did not know a value to be secret.
      const redacted = ('script' in event ? redactorFor(event.script.path) : runRedactor).data(event);
      for (const reporter of reporters) reporter.report(redacted);
    }
    if (timings !== undefined) {
      writeResults(
        timings,
        new Map(
          run.scripts.flatMap((script) =>
            script.end ? [[script.path, { ms: script.end.ms, failed: hasFailed(script) }]] : [],
          ),
        ),
      );
    }
    return run.scripts.some(hasFailed) ? 1 : 0;
  },
};

async function readText(path: string): Promise<string> {
  try {
    return path === '-'
      ? await (await import('node:stream/consumers')).text(process.stdin)
      : readFileSync(path, 'utf8');
  } catch (error) {
    throw new Error(`cannot read ${path}: ${reasonOf(error)}`, { cause: error });
  }
}
