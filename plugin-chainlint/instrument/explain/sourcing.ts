/** Rewrites `. FILE` so that the runner can load an instrumented copy of the file. */
import type { Probes } from '../../../runner/language/probes.js';
import type { ParsedFile } from '../../script/file.js';
import { walk } from '../../syntax/walk.js';
import { lastCommand, nameOf, textOf } from '../../syntax/queries.js';
import type { Call, List, Tree, Word } from '../../syntax/tree.js';
import type { Rewriter } from '../rewriter.js';
import { isInBackground } from '../../analysis/status/chains.js';
import { isCompound } from './outcomes.js';

const SOURCE = ['.', 'source'];

export function isSourcing({ text }: Tree, call: Call): boolean {
  return SOURCE.includes(nameOf(text, call));
}

/** Rewrites the `wanted` calls, except in a job, a pipeline or a function, where two could ask the runner at once. */
export function probeSourcing(
  { tree, rewriter, probes }: { tree: Tree; rewriter: Rewriter; probes: Pick<Probes, 'source'> },
  wanted: (call: Call) => boolean,
): void {
  const { text } = tree;
  const visit = ({ pipelines }: List): void => {
    pipelines.forEach((pipeline) => {
      const command = lastCommand(pipeline);
      if (isInBackground(tree, pipeline) || pipeline.commands.length > 1 || command.start > pipeline.start) return;
      // A redirection may capture an error message that has the name of the copy in it.
      if (isCompound(command)) return command.redirects.length > 0 ? undefined : command.lists.forEach(visit);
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

/** The names of the current file and its callers in ksh93 and zsh. */
const FILE_NAME_PARAMETERS = ['.sh.file', '(%):-%x', '(%):-%N', 'funcfiletrace', 'funcsourcetrace'];

/**
 * Returns whether a file could find out the name that a shell other than bash loads it by. These shells put the name in
 * an error message only while they run the file's top-level commands, which may capture such a message.
 */
export function maySeeOwnName({ tree: { text, root } }: ParsedFile, isScript: boolean): boolean {
  if (FILE_NAME_PARAMETERS.some((name) => text.includes(name))) return true;
  if (isScript) return false;
  let capturesErrors = false;
  walk(root, {
    command: ({ kind }) => (kind === 'function' ? 'skip' : undefined),
    redirect({ start, target }) {
      capturesErrors ||= text[start] === '2' && textOf(text, target) !== '/dev/null';
    },
  });
  return capturesErrors;
}

/**
 * Returns whether a word names a single file. If an unquoted directory name is split, `.` fails with or without a
 * probe.
 */
function isOnePath(text: string, word: Word): boolean {
  const written = textOf(text, word);
  const last = word.parts.at(-1);
  return !/^-|[\n@*?[]|^[<>]\(/.test(written) && (!last || last.end < word.end || /['"]$/.test(written));
}
