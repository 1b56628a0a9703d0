import type { ByteString } from '../../../runner/text/bytes.js';
import { commandInfo, commandsWhere } from '../../analysis/commands/table.js';
import { savedOutputs } from '../../analysis/files/redirects.js';
import { isUnusedBetween } from '../../analysis/files/uses.js';
import { callsEndingIn } from '../../analysis/files/writes.js';
import { outwardsFrom } from '../../analysis/status/streams.js';
import { HOLE, offsetBefore } from '../../script/decoded.js';
import { literalOf } from '../../script/words.js';
import { nameOf, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, Pipeline, Tree } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'compares the same output again',
  advice:
    "neither file has been written since the last such comparison, so this cannot fail; a '>' may be missing above",
};

/** The previous comparison is looked for within this many bytes. */
const NEARBY = 1000;
/**
 * Matches the usual names for saved output. A file with any other name may be the program's own, and be compared again
 * to show that it has not changed.
 */
const OUTPUT_NAME = /^(?:actual|(?:std)?(?:out|err)|output)\b/;

export const staleComparison: Rule = {
  name: 'stale-comparison',
  level: 'off',
  summary: 'Two files are compared again, though neither has been written since.',
  commands: commandsWhere(({ operands }) => operands === 'compare'),
  checkCall(code, call) {
    const { tree, decoded, definition } = code;
    const { text } = tree;
    const earlier =
      definition && call.words.length === 3 && call.redirects.length === 0 && sameComparisonBefore(text, call);
    if (!earlier) return;
    const names = call.words.slice(1).map((word) => textOf(text, word));
    const outputs = names.filter((name) => !name.includes('expect'));
    if (!names.every((name) => /^[\w.-]+$/.test(name)) || outputs.length === 0) return;
    const from = offsetBefore(decoded, earlier.end).offset;
    const to = offsetBefore(decoded, call.start).offset;
    if (
      outputs.every((name) => OUTPUT_NAME.test(name) && isSavedBefore(tree, earlier, name)) &&
      names.every((name) => isUnusedBetween(code, name, from, to)) &&
      !mayChangeFilesBetween(text, earlier, pipelineOf(call))
    )
      code.report({ start: call.start, end: call.end, message: MESSAGE });
  },
};

/** Returns the same comparison earlier in the `&&` chain, unless a command between the two writes the second file. */
function sameComparisonBefore(text: string, call: Call): Pipeline | undefined {
  const pipeline = pipelineOf(call);
  const written = textOf(text, pipeline);
  const last = call.words[2] ? `>${textOf(text, call.words[2])}` : '';
  for (let index = pipeline.index - 1; index >= 0; index--) {
    const earlier = pipeline.list.pipelines[index];
    if (earlier?.operator !== '&&' || earlier.start < call.start - NEARBY || text.endsWith(last, earlier.end)) break;
    if (earlier.end - earlier.start === written.length && text.startsWith(written, earlier.start)) return earlier;
  }
  return undefined;
}

/** Whether the test itself has saved the file, and no background job may still be writing to it. */
function isSavedBefore(tree: Tree, comparison: Pipeline, name: string): boolean {
  const { text } = tree;
  const recent = callsEndingIn(tree, comparison.start - NEARBY, comparison.start)
    .flatMap((call) => outwardsFrom(call))
    .filter(({ end }) => end <= comparison.start);
  const saves = (command: Command): boolean =>
    command.kind !== 'function' &&
    savedOutputs(text, command.redirects).some(({ target }) => textOf(text, target) === name);
  return recent.some(saves) && recent.every((command) => pipelineOf(command).operator !== '&');
}

/** Whether a command between two pipelines may change the directory, wait for a job, or write a file of unknown name. */
function mayChangeFilesBetween(text: ByteString, first: Pipeline, second: Pipeline): boolean {
  let mayChange = text.slice(first.end, second.start).includes(HOLE);
  for (const pipeline of first.list.pipelines.slice(first.index + 1, second.index))
    walk(pipeline, {
      command(command) {
        const info = commandInfo(nameOf(text, command));
        const outputs = command.kind === 'function' ? [] : savedOutputs(text, command.redirects);
        if (info?.controlsJobs || info?.changes?.includes('directory')) mayChange = true;
        if (outputs.some(({ target }) => literalOf(text, target) === undefined)) mayChange = true;
      },
    });
  return mayChange;
}
