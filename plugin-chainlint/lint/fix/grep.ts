/** The fix that replaces `grep` with `test_grep`. The result must work with the built-in library and with Git's. */
import type { ByteString } from '../../../runner/text/bytes.js';
import type { Invocation } from '../../analysis/commands/invocation.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import type { ParsedOption } from '../../analysis/commands/options.js';
import { inputFileRedirect } from '../../analysis/files/redirects.js';
import { calledFunction } from '../../analysis/status/calls.js';
import { prefixOf } from '../../analysis/status/chains.js';
import { discardsErrors } from '../../analysis/status/streams.js';
import { findFunction } from '../../script/scope.js';
import { valueOf } from '../../script/words.js';
import { pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Word } from '../../syntax/tree.js';
import type { Code, Fix } from '../rules/rule.js';
import { fixOf, replace } from './edits.js';

/** Returns the edits that call `helper` instead of the search command, unless it could behave differently. */
export function grepFix(code: Code, call: Call, search: Invocation, helper: string): Fix {
  const { text } = code.tree;
  const { words } = call;
  const pipeline = pipelineOf(call);
  const name = words[0];
  const declined = (reason: string): Fix => ({
    reason,
    suggestion: "show the file on failure yourself, as in '{ grep ... FILE || { cat FILE; false; }; }'",
  });
  // Shells disagree on what an assignment before a function does.
  if (!name || call.start !== name.start || !['', '!'].includes(prefixOf(text, pipeline)))
    return declined(`something precedes '${search.name}' that may not work before a function`);
  if (discardsErrors(text, call))
    return declined(`errors are discarded, so the file may be missing, which '${helper}' refuses`);
  if (calledFunction(code, call)) return declined(`the script defines its own '${search.name}'`);
  if (!passesArgumentsOn(code, helper, pipeline.negated))
    return declined(`the script's '${helper}' may take other arguments`);

  const { files } = inputsOf(search);
  const redirect = files.length === 0 ? inputFileRedirect(text, call.redirects) : undefined;
  if (redirect ? words.some((word) => word.start > redirect.start) : files.at(-1) !== words.at(-1))
    return {
      reason: `'${helper}' needs the file as its last argument`,
      suggestion: 'move the file to the end, then run --fix again',
    };
  const searched = redirect ? [redirect.target] : files;
  if (!searched.every((word) => isRegularFile(text, word, pipeline.negated || redirect !== undefined)))
    return declined(`'${helper}' needs a regular file that exists, and this may not be one`);
  if (!acceptsArguments(search, redirect ? words.length - 1 : words.length - 2))
    return declined(`'${helper}' does not accept this pattern or these options`);

  const rename = replace({ start: pipeline.start, end: name.end }, pipeline.negated ? `${helper} !` : helper);
  if (!redirect) return fixOf(code, [rename]);
  const separator = /\s/.test(text.charAt(redirect.start - 1)) ? '' : ' ';
  return fixOf(code, [rename, replace({ start: redirect.start, end: redirect.target.start }, separator)]);
}

/** Returns whether the helper passes its arguments on unchanged. A script may define its own version that does not. */
function passesArgumentsOn({ scope }: Code, helper: string, negated: boolean): boolean {
  const found = findFunction(scope, helper);
  const source = found && textOf(found.tree.text, found.definition);
  return source === undefined || (source.includes('"$@"') && (!negated || /["'\\x]!|![)"']/.test(source)));
}

/**
 * Returns whether a word may name a regular file. With `refusesGlob`, a glob does not count: `! grep x *.log` passes if
 * no file matches, and in `<*.log` the glob is not expanded.
 */
function isRegularFile(text: ByteString, word: Word, refusesGlob: boolean): boolean {
  const written = textOf(text, word);
  if (refusesGlob && /^[^"']*[*?[]|["'][^"']*[*?[][^"']*$/.test(written)) return false;
  return !/^(?:-|\/dev\/)/.test(valueOf(text, word)) && !written.startsWith('<(');
}

/**
 * Returns whether `test_grep` accepts the arguments, by the same checks as harness/lib/grep.sh. `count` is the number
 * of arguments before the last file.
 */
function acceptsArguments(search: Invocation, count: number): boolean {
  const { values, options } = search;
  // The helper reads a first `!` as negation, and rejects a lone `-ePATTERN`, which is usually a mistake.
  if (values[1] === '!' || (count === 1 && values[1]?.startsWith('-e'))) return false;
  const hasEmptyPattern = inputsOf(search).patterns.some((pattern) => pattern.split('\n').includes(''));
  return !hasEmptyPattern && options.every((option) => acceptsOption(option, values[option.index] ?? ''));
}

function acceptsOption({ name, role, value = '' }: ParsedOption, written: string): boolean {
  const isAbbreviated = name.startsWith('--') && !written.startsWith(name);
  if (isAbbreviated) return false;
  if (role === 'patternFile') return !/^(?:-$|\/dev\/)/.test(value);
  if (role === 'stopsEarly') return name !== '-L' && name !== '--files-without-match' && !/^\s*[+-]?0+\s*$/.test(value);
  return role === 'pattern' || role === 'invert' || role === 'other';
}
