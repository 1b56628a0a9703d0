/** The files that explain a command's failure, as words that a probe can expand. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { innerInvocation, type Invocation } from '../../analysis/commands/invocation.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import { hasOption } from '../../analysis/commands/options.js';
import { inputFileRedirect, inputRedirect, savedOutputs } from '../../analysis/files/redirects.js';
import { HOLE } from '../../script/decoded.js';
import { parameterOf } from '../../syntax/parameters.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Part, Redirect, Word } from '../../syntax/tree.js';
import { isRepeatable } from './variables.js';

/** Returns the files that standard output and standard error are saved in. */
export function outputFiles(text: string, redirects: readonly Redirect[]): string[] {
  return savedOutputs(text, redirects).flatMap(({ target }) => probeWord(text, target, true) ?? []);
}

/** Returns the file that standard input comes from, if there is one. */
export function inputFiles(text: string, redirects: readonly Redirect[]): string[] {
  const target = inputFileRedirect(text, redirects)?.target;
  const file = target && textOf(text, target) !== '/dev/null' ? probeWord(text, target, true) : undefined;
  return file === undefined ? [] : [file];
}

/** Returns the files that a command such as `grep` or `jq` searches. `previous` is the command before it in a pipeline. */
export function searchedFiles(text: ByteString, call: Call, previous: Call | 'other' | undefined): string[] {
  const search = innerInvocation(text, call);
  // The library's helpers show the file themselves.
  if ((search.info.operands !== 'search' && !search.info.queriesInput) || search.info.origin === 'library') return [];
  const hasInput = previous !== undefined || inputRedirect(text, call.redirects) !== undefined;
  const asProbeWords = (words: readonly Word[]): string[] =>
    words.flatMap((word) => probeWord(text, word, false) ?? []);
  const { files } = inputsOf(search);
  // If the pattern may really be options, the first "file" may be the pattern. Without other input, the last is a file.
  if (files.length > 0 && patternMayBeOptions(search)) return hasInput ? [] : asProbeWords(files.slice(-1));
  if (files.length > 0) return asProbeWords(files);
  const redirected = inputFiles(text, call.redirects);
  if (redirected.length > 0 || typeof previous !== 'object') return redirected;
  const source = innerInvocation(text, previous);
  return source.name === 'cat' ? asProbeWords(source.operands) : [];
}

function patternMayBeOptions(search: Invocation): boolean {
  return !hasOption(search, 'pattern', 'patternFile') && inputsOf(search).patterns[0]?.startsWith(HOLE) === true;
}

/**
 * Rewrites a word so that a probe can expand it a second time. Returns undefined if that could have side effects.
 * `isTarget` says that it is a redirection's target, which the shell neither splits nor treats as a glob.
 */
function probeWord(text: string, word: Word, isTarget: boolean): string | undefined {
  if (!isRepeatable(text, word)) return undefined;
  const rewrite = (start: number, end: number, parts: readonly Part[], quoted: boolean): string => {
    const needsQuoting = isTarget && !quoted;
    const between = (from: number, to: number): string =>
      needsQuoting ? text.slice(from, to).replace(/[*?[{]/g, '\\$&') : text.slice(from, to);
    let result = '';
    let copied = start;
    for (const part of parts) {
      let written = textOf(text, part);
      if (part.kind === 'double') written = rewrite(part.start, part.end, part.parts, true);
      else if (part.kind === 'parameter')
        written = needsQuoting ? `"${safeWhenUnset(text, part)}"` : safeWhenUnset(text, part);
      result += between(copied, part.start) + written;
      copied = part.end;
    }
    return result + between(copied, end);
  };
  return rewrite(word.start, word.end, word.parts, false);
}

/** Under `set -u`, an unset variable may have ended one command of a pipeline. It must not end the test's shell too. */
function safeWhenUnset(text: string, part: Part): string {
  const written = textOf(text, part);
  const parameter = parameterOf(text, part);
  if (!parameter || !/^\w+$/.test(parameter.name)) return written;
  const { name, prefix, subscript, operator, operand } = parameter;
  const isBare = prefix === '' && !subscript;
  if (isBare && ['-', ':-', '+', ':+'].includes(operator)) return written;
  return isBare && !operand ? `\${${name}-}` : `\${${name}+${written}}`;
}
