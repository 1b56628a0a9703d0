/** Describes a finding's fix for other programs: as JSON, as SARIF, or as a command line. */
import type { LintSettings } from '../../../runner/plugin.js';
import type { FileFinding } from '../check/finding.js';
import { readable } from '../../../runner/text/bytes.js';
import { linesOf } from '../../script/source/lines.js';
import { onDisk } from './apply.js';
import { editsOf } from './declined.js';

/** `start` and `end` are byte offsets in the file as it is on disk. Each end is just past what the text replaces. */
interface EditRecord {
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly text: string;
}

export function jsonFix({ source, fix }: FileFinding): { edits: EditRecord[] } | undefined {
  const lines = linesOf(source);
  const edits = editsOf(fix?.())?.map((edit) => {
    const { start, end, text } = onDisk(source, edit);
    const { line, column } = lines.locate(edit.start);
    const last = lines.locate(edit.end);
    return { start, end, line, column, endLine: last.line, endColumn: last.column, text: readable(text) };
  });
  return edits && { edits };
}

export function sarifFixes(finding: FileFinding, uri: string): object[] | undefined {
  const replacements = jsonFix(finding)?.edits.map(({ line, column, endLine, endColumn, text }) => ({
    deletedRegion: { startLine: line, startColumn: column, endLine, endColumn },
    insertedContent: { text },
  }));
  return (
    replacements && [
      { description: { text: `Fix ${finding.rule}` }, artifactChanges: [{ artifactLocation: { uri }, replacements }] },
    ]
  );
}

/** Returns the arguments of the command that fixes a script with the same settings, or undefined if no finding has a fix. */
export function fixArguments(
  findings: readonly FileFinding[],
  script: string,
  { strict, programs }: LintSettings,
): string[] | undefined {
  if (!findings.some(({ fix }) => editsOf(fix?.()))) return undefined;
  const named = findings.some(({ rule }) => rule === 'masked-exit')
    ? programs.map((program) => `--program=${program}`)
    : [];
  return ['lint', '--fix', ...(strict ? ['--strict'] : []), ...named, script.startsWith('-') ? `./${script}` : script];
}
