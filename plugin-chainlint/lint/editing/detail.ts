/** What an editor shows and offers for a finding. */
import type { Detail, LintSettings, Range, TextEdit } from '../../../runner/plugin.js';
import type { CheckedFile } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { onDisk } from '../fix/apply.js';
import { adviceOf, editsOf } from '../fix/declined.js';
import { fixFile } from '../fix/fix-file.js';
import type { Edit } from '../rules/rule.js';
import { readable } from '../../../runner/text/bytes.js';
import { linesOf } from '../../script/source/lines.js';
import type { Source } from '../../script/source/source.js';
import { type PluginCheck, pluginFindingsIn } from '../plugins/recheck.js';
import { applySuppressions, type Suppressions } from '../suppressions/suppressions.js';
import type { Span } from '../../syntax/tree.js';
import { disableComment } from './disable-comment.js';

/** Returns the range, the advice and the quick fixes of a finding in `file`. */
export function detailOf(finding: FileFinding, file: ParsedFile): Detail {
  const { source } = finding;
  const edits = (all: readonly Edit[] | undefined): TextEdit[] | undefined =>
    all?.map((edit) => ({ range: rangeOf(source, edit), text: readable(onDisk(source, edit).text) }));
  return {
    range: rangeOf(source, underlined(finding)),
    advice: adviceOf(finding) || undefined,
    fix: () => edits(editsOf(finding.fix?.())),
    disable: () => edits(disableComment(finding, file)),
  };
}

/** Returns the script as `--fix` would leave it. Suppressed findings are not fixed, since the editor hides them. */
export function fixedContent(
  checked: CheckedFile,
  scope: Scope,
  settings: LintSettings,
  suppressions: Suppressions | undefined,
  checkPlugins: PluginCheck,
): Buffer | undefined {
  const fixed = fixFile(checked, scope, settings, (findings, file) => {
    const all = [...findings, ...pluginFindingsIn(file, scope, checkPlugins)];
    return applySuppressions(suppressions, all, [{ file }]).findings;
  });
  return fixed && Buffer.from(fixed.after, 'latin1');
}

/** Returns the one line of a finding to underline. For a subshell with a missing `&&`, that is its last line. */
function underlined({ source: { text }, start, end, message }: FileFinding): Span {
  const whole = text.slice(start, end);
  if (!whole.includes('\n')) return { start, end };
  if (!message.atEnd) return { start, end: start + whole.indexOf('\n') };
  return { start: end - whole.slice(whole.lastIndexOf('\n') + 1).trimStart().length, end };
}

function rangeOf(source: Source, { start, end }: Span): Range {
  const lines = linesOf(source);
  return { start: lines.locate(start), end: lines.locate(end) };
}
