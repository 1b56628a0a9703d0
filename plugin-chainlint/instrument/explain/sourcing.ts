/** Lets the runner put a copy with probes in the place of a sourced file. */
import type { Probes } from '../../../runner/language/probes.js';
import { lastCommand, nameOf, textOf } from '../../syntax/queries.js';
import type { Call, List, Tree, Word } from '../../syntax/tree.js';
import type { Rewriter } from '../rewriter.js';
import { isCompound, isInBackground } from './outcomes.js';

const SOURCE = ['.', 'source'];

export function isSourcing({ text }: Tree, call: Call): boolean {
  return SOURCE.includes(nameOf(text, call));
}

/** Only where nothing else of the script can be running: not in a job, a pipeline or a function. */
export function probeSourcing(
  { tree, rewriter, probes }: { tree: Tree; rewriter: Rewriter; probes: Probes },
  wanted: (call: Call) => boolean,
): void {
  const { text } = tree;
  const visit = ({ pipelines }: List): void => {
    let background = false;
    pipelines.forEach((pipeline, index) => {
      const before = pipelines[index - 1]?.operator;
      if (before !== '&&' && before !== '||') background = isInBackground(pipelines, index);
      const command = lastCommand(pipeline);
      if (background || pipeline.commands.length > 1 || command.start > pipeline.start) return;
      if (isCompound(command)) return command.lists.forEach(visit);
      if (command.kind !== 'call' || !isSourcing(tree, command) || command.assignments.length > 0) return;
      const file = command.words[1];
      if (!file || command.redirects.length > 0 || !isOnePath(text, file) || !wanted(command)) return;
      rewriter.insertWords(command.start, `{ ${probes.source.locate(textOf(text, file))} && :;`);
      rewriter.replace(file, probes.source.located);
      rewriter.insert(command.end, '; }');
    });
  };
  if (tree.calls.some((call) => isSourcing(tree, call) && wanted(call))) visit(tree.root);
}

/** If an unquoted directory is split, the first piece is no file, with or without a probe. */
function isOnePath(text: string, word: Word): boolean {
  const written = textOf(text, word);
  const last = word.parts.at(-1);
  return !/^-|[\n@*?[]|^[<>]\(/.test(written) && (!last || last.end < word.end || /['"]$/.test(written));
}
