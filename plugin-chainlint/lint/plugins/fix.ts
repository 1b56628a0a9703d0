/** Turns the edits that a plugin asks for into a fix of the file. */
import type { Edit } from '../../../runner/plugin.js';
import { asBytes, bytesOf } from '../../../runner/text/bytes.js';
import type { ScriptCode } from '../../script/code.js';
import { HOLE } from '../../script/decoded.js';
import { parseWithinLimits } from '../../syntax/parse.js';
import { append, type Change, fixOf, prepend, replace } from '../fix/edits.js';
import { parses } from '../fix/parses.js';
import type { DeclinedFix, Fix } from '../rules/rule.js';
import { PluginNode } from './nodes.js';

const UNSAFE: DeclinedFix = {
  reason: "the plugin's edits cannot be applied safely here",
  suggestion: 'make the change by hand',
};

/**
 * Returns the edits of the file, quoted for the test body that they are in. Declines if the edits overlap,
 * touch anything outside `code`, copy text that the shell expands before the test runs, or cause a syntax error.
 */
export function pluginFix(code: ScriptCode, edits: readonly Edit[]): Fix {
  const changes = edits
    .flatMap((edit) => changeOf(code, edit) ?? [])
    .sort((a, b) => a.start - b.start || a.end - b.end);
  if (changes.length === 0 || changes.length < edits.length) return UNSAFE;
  const { text } = code.tree;
  let result = '';
  let copied = 0;
  for (const { start, end, additions } of changes) {
    if (start < copied) return UNSAFE;
    result += text.slice(copied, start) + additions.join('');
    copied = end;
  }
  result += text.slice(copied);
  // The shell does not read what follows the `test_done` of a file.
  const unread = code.definition ? 0 : text.length - code.file.reach;
  const tree = result === text ? undefined : parseWithinLimits(asBytes(result));
  return tree && parses(tree, unread > 0 ? result.length - unread : Infinity) ? fixOf(code, changes) : UNSAFE;
}

function changeOf({ tree }: ScriptCode, edit: Edit): Change | undefined {
  const target = 'replace' in edit ? edit.replace : 'before' in edit ? edit.before : edit.after;
  if (!(target instanceof PluginNode) || edit.text.includes(HOLE)) return undefined;
  const { code, span } = PluginNode.codeOf(target);
  if (code.tree !== tree) return undefined;
  const text = bytesOf(edit.text);
  return 'replace' in edit
    ? replace(span, text)
    : 'before' in edit
      ? prepend(span.start, text)
      : append(span.end, text);
}
