import type { Invocation } from '../../analysis/commands/invocation.js';
import { comparedFiles, hasUnknownOption } from '../../analysis/commands/operands.js';
import { hasOption } from '../../analysis/commands/options.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { filesReadBy } from '../../analysis/files/access.js';
import { OUTPUT_NAME } from '../../analysis/files/names.js';
import { redirectionOf, savedOutputs } from '../../analysis/files/redirects.js';
import { isNeverWritten, mayUseFixtures, negativeCheck, onlyNamedFilesExist } from '../../analysis/files/unwritten.js';
import { namesWrittenBefore } from '../../analysis/files/writes.js';
import { completeScope } from '../../script/complete-scope.js';
import { isTypoOf } from '../../script/typos.js';
import { literalOf } from '../../script/words.js';
import { lastCommand, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Word } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const messageFor = (name: string): Message => ({
  text: `nothing writes '${name}'`,
  advice: 'the command fails because the file is missing, and that counts as success; name the file that was written',
});

const PLAIN_NAME = /^\w[\w.-]*$/;

export const unwrittenFile: Rule = {
  name: 'unwritten-file',
  level: 'warn',
  summary: 'A negative check reads a file that nothing writes, and passes because it is missing.',
  commands: ['!', ...commandsWhere(({ runs }) => runs?.kind === 'command' && runs.status === 'inverted')],
  checkCall(code, call) {
    const { tree, definition } = code;
    const check = definition && negativeCheck(tree.text, call);
    if (!check) return;
    for (const word of requiredFiles(tree.text, call, check)) {
      const name = literalOf(tree.text, word);
      if (name && PLAIN_NAME.test(name) && isMistake(code, call, word, name))
        code.report({ start: word.start, end: word.end, message: messageFor(name) });
    }
  },
};

/** Returns the files that a check reads, unless it shows that they may be missing. */
function requiredFiles(text: string, call: Call, check: Invocation): readonly Word[] {
  if (check.info.operands === 'compare') return comparedFiles(check) ?? [];
  if (hasUnknownOption(check) || hasOption(check, 'recursive', 'ignoresMissing', 'informs')) return [];
  const hidesErrors = call.redirects.some((redirect) => {
    const { stream, mode } = redirectionOf(text, redirect);
    return stream === 'stderr' && mode !== 'duplicate';
  });
  return hidesErrors ? [] : filesReadBy(text, call, check);
}

function isMistake(code: Code, call: Call, word: Word, name: string): boolean {
  const written = namesWrittenBefore(code.tree, call);
  if (written.includes(name)) return false;
  const isComplete = (): boolean => completeScope(code) !== undefined;
  const hasOtherSign = (): boolean =>
    written.some((other) => isTypoOf(other, name)) ||
    ignoresSavedOutput(code, call, name) ||
    (isComplete() && onlyNamedFilesExist(code, call));
  if (!(OUTPUT_NAME.test(name) || hasOtherSign()) || !isNeverWritten(code, call, word, name)) return false;
  // Expected output may come with the suite. What a program printed does not.
  return !name.startsWith('expect') || (isComplete() && !mayUseFixtures(code.file)) || hasOtherSign();
}

const OUTPUT_WORD = /out(?:put)?\b|err(?:ors?)?\b|actual|result|\blog\b/;

/** Whether the command before the check saves its output under a similar name, which the rest of the test ignores. */
function ignoresSavedOutput({ tree: { text } }: Code, call: Call, name: string): boolean {
  const { list, index } = pipelineOf(call);
  const previous = list.pipelines[index - 1];
  const command = previous && lastCommand(previous);
  if (command?.kind !== 'call') return false;
  const saved = savedOutputs(text, command.redirects)
    .filter((redirect) => redirectionOf(text, redirect).mode === 'overwrite')
    .map(({ target }) => textOf(text, target));
  const laterNames = text.slice(command.end, command.end + 2000).split(/[^\w.-]+/);
  const isSimilar = (other: string): boolean => OUTPUT_WORD.test(name) || other.split('.')[0] === name.split('.')[0];
  return saved.some(isSimilar) && saved.every((each) => PLAIN_NAME.test(each) && !laterNames.includes(each));
}
