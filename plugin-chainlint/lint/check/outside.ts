/**
 * Converts findings that no lint rule made into `FileFinding`s, so that disable comments, suppressions and formats
 * apply to them.
 */
import { resolve } from '../../../runner/text/paths.js';
import type { LintFinding } from '../../../runner/language.js';
import type { Location } from '../../../runner/plugin.js';
import { type ParsedFile, parseFile } from '../../script/file.js';
import { definitionAt } from '../../script/mentions.js';
import type { Scope } from '../../script/scope.js';
import { linesOf } from '../../script/source/lines.js';
import { readSource } from '../../script/source/read.js';
import type { Span } from '../../syntax/tree.js';
import { silencesOf } from './disable.js';
import type { FileFinding, Observed } from './finding.js';

/** Another plugin's finding, or one that came from running a test. */
export interface OutsideFinding extends LintFinding, Pick<Observed, 'call' | 'stack'> {
  /** Its exact extent in the file. The default is from `at` to the end of that line. */
  readonly span?: Span;
  readonly fix?: FileFinding['fix'];
  /** What goes wrong, and what to do about it. */
  readonly advice?: string | undefined;
  /** The test that was running, under the title that it ran with. */
  readonly title?: string | undefined;
  /** The calls that led here, and the test's definition. A comment at any of them silences the finding too. */
  readonly via?: readonly Location[] | undefined;
}

export interface PlacedFinding<Original> extends FileFinding {
  readonly file: ParsedFile;
  readonly original: Original;
}

/** Finds the file and the span of each finding of one script. Findings that a comment disables are left out. */
export function placeFindings<T extends OutsideFinding>(findings: readonly T[], scope: Scope): PlacedFinding<T>[] {
  const files = new Map<string, ParsedFile | undefined>();
  const fileAt = ({ file: path }: Location): ParsedFile | undefined => {
    if (!files.has(path)) files.set(path, find(path, scope));
    return files.get(path);
  };
  return findings.flatMap((original) => {
    const { rule, severity, message, advice = '', title, call, stack, at, via = [] } = original;
    if ([at, ...via].some((location) => isSilenced(rule, fileAt(location), location))) return [];
    const named = fileAt(at);
    const file = named ?? scope.script;
    const span = original.span ?? spanAt(file, named ? at : { ...at, line: 1, column: 1 });
    const definition = definitionAt(file, span.start);
    return {
      file,
      original,
      source: file.source,
      start: span.start,
      end: definition && span.start < definition.body.end ? Math.min(span.end, definition.body.end) : span.end,
      rule,
      severity,
      message: { text: named ? message : `${at.file}:${at.line}: ${message}`, advice },
      definition,
      observed: title === undefined ? undefined : { title, script: scope.script.source.path, call, stack },
      fix: original.fix,
    };
  });
}

function find(path: string, { members }: Scope): ParsedFile | undefined {
  const absolute = resolve(path);
  try {
    return members.find(({ file }) => resolve(file.source.path) === absolute)?.file ?? parseFile(readSource(path), []);
  } catch {
    return undefined;
  }
}

/** Returns the span from a location to the end of its line, without surrounding spaces and without a final `&&`. */
function spanAt({ source }: ParsedFile, { line, column = 1 }: Location): Span {
  const { text } = source;
  const lines = linesOf(source);
  const within = Math.max(1, Math.min(line, lines.count));
  let start = lines.offsetAt(within, column);
  let { end } = lines.spanOf(within);
  const isBlank = (at: number): boolean => text[at] === ' ' || text[at] === '\t';
  while (start < end && isBlank(start)) start++;
  while (end > start + 1 && (isBlank(end - 1) || text[end - 1] === '&')) end--;
  return { start, end };
}

function isSilenced(rule: string, file: ParsedFile | undefined, at: Location): boolean {
  if (!file) return false;
  const { start } = spanAt(file, at);
  return silencesOf(file).some((silence) => silence.rule === rule && silence.start <= start && start < silence.end);
}
