/** Turns `grep` into `test_grep`. */
import { findFunction } from '../../script/scope.js';
import type { Code, Fix } from '../rules/rule.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Pipeline, Redirect } from '../../syntax/tree.js';
import { calledFunction, isHushed } from './answers.js';
import { fixOf, replace } from './edits.js';

/** `input` says where grep reads: the file that its last argument names, some other argument, or a redirection. */
export function grepFix(code: Code, pipeline: Pipeline, call: Call, input: 'last' | 'other' | Redirect): Fix {
  const { text } = code.tree;
  const { start, words, assignments } = call;
  if (!isSameSearch(code, pipeline, call)) return undefined;
  // Shells disagree on an assignment before a function, and `test_grep` would take the pattern `!` for its own.
  if (
    input === 'other' ||
    assignments.length > 0 ||
    start !== words[0]?.start ||
    !/^!?\s*$/.test(text.slice(pipeline.start, start))
  )
    return undefined;
  if (words[1] && /^["'\\]?!["']?$/.test(textOf(text, words[1]))) return undefined;
  const rename = replace(
    { start: pipeline.start, end: start + 'grep'.length },
    pipeline.negated ? 'test_grep !' : 'test_grep',
  );
  if (input === 'last') return fixOf(code, [rename]);
  if (words.some((word) => word.start > input.start)) return undefined;
  return fixOf(code, [
    rename,
    replace({ start: input.start, end: input.target.start }, /\s/.test(text.charAt(input.start - 1)) ? '' : ' '),
  ]);
}

/** Whether `test_grep` would give the same answer, but for a file that is missing by mistake. */
function isSameSearch({ tree, scope }: Code, { negated }: Pipeline, call: Call): boolean {
  const args = call.words.slice(1).map((word) => textOf(tree.text, word));
  // It refuses an empty pattern, and a missing file even where grep is told to keep quiet about that.
  if (isHushed(tree.text, call) || args.some((arg) => /^(?:""|''|-[a-df-zA-Z]*s[a-zA-Z]*|--no-messages)$/.test(arg)))
    return false;
  // `! grep x *.log` holds when there is no such file.
  if (negated && /^[^"']*[*?[]|["'][^"']*[*?[][^"']*$/.test(args.at(-1) ?? '') && call.redirects.length === 0)
    return false;
  if (calledFunction(tree, call, scope)) return false;
  const helper = findFunction(scope, 'test_grep');
  const source = helper && textOf(helper.tree.text, helper.definition);
  return source === undefined || (source.includes('"$@"') && (!negated || /["'\\x]!|![)"']/.test(source)));
}
