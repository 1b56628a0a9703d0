// Compares the verdicts of random tests of Git in a full run and from a checkpoint. For each test that differs, it then
// checks that `--watch FILE:LINE` notices.
//
// To save time, several tests share a run of their script: scripts are drawn at random, and then each of their tests
// with the same probability. A script gives at most MOST_PER_SCRIPT tests, since some have thousands that are alike. It
// starts again after a difference, because its files may no longer be right.
import { readFileSync, writeFileSync } from 'node:fs';
import { Keeper } from '../../runner/checkpoint/keeper.js';
import { parseArguments } from '../../runner/cli/arguments.js';
import { makeHost } from '../../runner/cli/host.js';
import { runOptions } from '../../runner/cli/options.js';
import { runCommand } from '../../runner/cli/run-command.js';
import { haveSameOutcome } from '../../runner/watch/focus.js';
import { copyTests, IDLE, random, scriptsIn, startFocus, withEditedBody } from './watched-git.js';

const MOST_PER_SCRIPT = 20;

const [git, seed = '1', size = '500', share = '0.25'] = process.argv.slice(2);
if (!git) throw new Error('usage: tsx t/perf/checkpoints.ts GIT [SEED [TESTS [SHARE_OF_EACH_SCRIPT]]]');
const cwd = copyTests(git);
process.chdir(cwd);
const given = parseArguments(['--timeout=120'], runOptions);
const host = await makeHost(given);

const counts = { scripts: 0, same: 0, different: 0, withoutCheckpoint: 0 };
const total = (): number => counts.same + counts.different + counts.withoutCheckpoint;
const differences = [];
/** The total at which the current script has given enough tests. */
let enough = 0;

/** Compares the drawn tests after the number `from`. Returns the number to continue after, if the script must restart. */
async function compare(script: string, from: number): Promise<number | undefined> {
  const cancel = new AbortController();
  const real = new Map();
  let current, restartAfter;
  const restart = (): void => ((restartAfter = current.number), cancel.abort('restart'));
  const hook = (context) =>
    new Keeper(context, {
      startedAt: Date.now(),
      isSelected(test) {
        current = test;
        if (total() >= enough) cancel.abort('enough');
        return total() < enough && test.number > from && random(seed, `${script} ${test.number}`) < Number(share);
      },
      halts: console.log,
      waitsAfter: () => true,
      notKept(reason) {
        counts.withoutCheckpoint++;
        console.log(`${script} test ${current.number}: no checkpoint, because ${reason}`);
      },
      async wait({ test, inspection, checkpoint }) {
        let again;
        const emit = (event) => (again ??= event.result);
        await checkpoint.rerun({ ...test, inspection, emit, timeout: 60, cancel: cancel.signal });
        if (haveSameOutcome(real.get(test.number), again)) return void counts.same++;
        counts.different++;
        differences.push({ script, test, failed: again.verdict.diagnostics?.command?.text });
        restart();
      },
    });
  function report({ kind, result }): void {
    if (kind !== 'result' || cancel.signal.aborted) return;
    real.set(result.number, result);
    // An earlier rerun has disturbed the script, since Git's tests pass otherwise.
    if (result.verdict.kind === 'fail' && result.number === current?.number && result.number > from) {
      console.log(`${script} test ${result.number}: fails in the full run, so the script starts again`);
      restart();
    }
  }
  await runCommand(given, host, {
    paths: [script],
    cancel: cancel.signal,
    reporters: () => [{ report }],
    prepare: async (jobs) => jobs.map((job) => ({ ...job, beforeTest: hook })),
    ended: () => undefined,
  });
  return restartAfter;
}

/** Returns what `--watch` says after an edit of a test that behaves differently on a snapshot. */
async function tryInWatchMode(script: string, { definition }): Promise<string> {
  if (definition?.at.file !== script) return 'it is defined in another file, where each edit starts a run from the top';
  const text = readFileSync(script, 'utf8');
  const watch = startFocus(cwd, `${script}:${definition.at.line}`);
  try {
    const reason = /the test has no checkpoint.*/.exec((await watch.until(IDLE)).text);
    if (reason) return reason[0];
    writeFileSync(script, withEditedBody(text, definition.body));
    const { match } = await watch.until(/the test behaves differently.*|the test fails in the same way.*|which passes/);
    return match[0] === 'which passes' ? 'it passed, and a run from the top confirmed that' : match[0];
  } finally {
    await watch.stop();
    writeFileSync(script, text);
  }
}

for (const script of scriptsIn(cwd).sort((a, b) => random(seed, a) - random(seed, b))) {
  if (total() >= Number(size)) break;
  counts.scripts++;
  enough = Math.min(Number(size), total() + MOST_PER_SCRIPT);
  for (let from = 0; from !== undefined;) from = await compare(script, from);
  console.log(`${script}: ${total()} tests so far, of which ${counts.different} differ`);
}
for (const { script, test, failed } of differences)
  console.log(
    `${script} test ${test.number} differs at '${failed}'. In watch mode: ${await tryInWatchMode(script, test)}`,
  );
const { scripts, same, different, withoutCheckpoint } = counts;
console.log(`${total()} tests of ${scripts} scripts: ${different} differ, ${withoutCheckpoint} have no checkpoint`);
console.log(`the same verdict from a checkpoint: ${same}, ${((100 * same) / total()).toFixed(1)}% (at least 99%)`);
