/**
 * Exempts tests with suppressed findings from the exit-117 check, which would fail them for the same missing `&&`.
 * A "gap" is a place in a body that makes that check fail. A test is exempt only if all its gaps are suppressed.
 */
import { bytesIn } from '../../../runner/text/bytes.js';
import type { LintSettings, RunningTest } from '../../../runner/plugin.js';
import { redactorFor } from '../../../runner/report/redaction/redactor.js';
import { leaksIn } from '../check/runtime-check.js';
import { align, type Origin, writtenAt } from '../../script/origin.js';
import { spanInFile } from '../../script/decoded.js';
import type { Scope } from '../../script/scope.js';
import { parse, parseWithinLimits } from '../../syntax/parse.js';
import type { Span, Tree } from '../../syntax/tree.js';
import { GRAMMAR_RULES } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';
import { RULES } from '../rules/index.js';
import type { Problem } from '../rules/rule.js';
import { isOpen } from '../rules/unclosed-heredoc.js';
import { codeField, type Entry, extendTable, keyOf } from './entry.js';
import { updateEntries } from './file.js';
import type { SuppressionsFinder } from './finder.js';
import { hiddenByChain, hiddenByHeredoc } from './hidden-commands.js';
import { applySuppressions, type Suppressions } from './suppressions.js';

/** The rule name in the entries for gaps that are in no file, because the script builds the body at run time. */
const EXIT_117 = 'exit-117';

/** A gap as a finding. `operatorAt` is the offset of its operator in the decoded body. */
type WrittenGap = FileFinding & { readonly operatorAt: number };

/** A gap in a body as the shell received it, and the commands whose failure it hides. */
type RunningGap = Span & { readonly hidden: readonly string[] };

interface Context {
  readonly scope: Scope;
  readonly settings: LintSettings;
  readonly finder: SuppressionsFinder;
  readonly suppressAll: boolean | undefined;
}

/** Returns the gaps in a definition as it is written. The rules allow some of them, as chainlint.pl does. */
export function writtenGaps(origin: Origin, scope: Scope, settings: LintSettings): WrittenGap[] {
  if (origin.definition.unchecked) return [];
  return leaksIn(parse(origin.definition.body.text), origin, scope, settings).map((gap) => ({
    ...findingOf(origin, gap.rule, gap),
    operatorAt: gap.operatorAt,
  }));
}

/** Returns whether every gap in this test is suppressed. With `--suppress-all`, it adds the entries that are missing. */
export function isExempt(test: RunningTest, origin: Origin | undefined, context: Context): boolean {
  const suppressions = suppressionsFor(context);
  const tree = suppressions && parseWithinLimits(bytesIn(test.body));
  const gaps = tree && gapsWithoutWrittenEntry(tree, origin, suppressions, context);
  if (!gaps) return false;
  const { path } = context.scope.script.source;
  const entriesFor = (clean: (text: string) => string): Entry[] => {
    const title = clean(test.title.toString('latin1'));
    return gaps.map((gap) => ({
      key: keyOf(suppressions.nameOf(path), title, EXIT_117, cleanedCode(tree.text, gap, clean)),
      hidden: gap.hidden.map(clean),
    }));
  };
  const areCovered = (entries: readonly Entry[]): boolean => suppressions.covered(entries).size === entries.length;
  const redacted = entriesFor((text) => portable(redactorFor(path).text(text)));
  // A stored entry may contain, unredacted, a value that counts as a secret in this environment.
  if (areCovered(redacted) || areCovered(entriesFor(portable))) return true;
  if (context.suppressAll) updateEntries(suppressions.path, (table) => extendTable(table, redacted));
  return context.suppressAll === true;
}

function suppressionsFor({ scope, finder, suppressAll }: Context): Suppressions | undefined {
  const { path } = scope.script.source;
  if (suppressAll) return finder.findOrPlan(path);
  try {
    return finder.find(path, true);
  } catch {
    // With lint on, this error has already stopped the script. With lint off, an invalid file must not stop it.
    return undefined;
  }
}

/**
 * Returns the gaps of a running body that the entries for its definition do not cover. Returns undefined if no entry
 * could exempt the test: it has no gap, or a syntax error that is not suppressed.
 */
function gapsWithoutWrittenEntry(
  tree: Tree,
  origin: Origin | undefined,
  suppressions: Suppressions,
  context: Context,
): RunningGap[] | undefined {
  const { scope, settings } = context;
  const leaks = leaksIn(tree, origin, scope, settings);
  const heredoc = tree.heredocs.find(isOpen);
  const gaps: RunningGap[] = [];
  if (heredoc || tree.errors.length > 0 || tree.dangling.length > 0) {
    const errors = origin ? writtenSyntaxErrors(origin, context) : [];
    if (errors.length === 0 || applySuppressions(suppressions, errors, scope.members).findings.length > 0) {
      if (!heredoc) return undefined;
      gaps.push({ start: heredoc.start, end: heredoc.end, hidden: hiddenByHeredoc(tree, heredoc.start) });
    }
  } else if (leaks.length === 0) return undefined;

  const stretches = origin && align(origin.definition, tree.text);
  const written = stretches ? writtenGaps(origin, scope, settings) : [];
  const suppressed = new Set(applySuppressions(suppressions, written, scope.members).suppressed);
  const covered = new Set(written.filter((gap) => suppressed.has(gap)).map(({ operatorAt }) => operatorAt));
  for (const { start, end, operatorAt } of leaks) {
    const place = stretches && writtenAt(stretches, operatorAt);
    if (!place?.exact || !covered.has(place.at)) gaps.push({ start, end, hidden: hiddenByChain(tree, start) });
  }
  return gaps;
}

/** Returns the findings of the syntax rules in a definition, even if those rules are off. */
function writtenSyntaxErrors(origin: Origin, { scope, settings }: Context): FileFinding[] {
  const { file, definition } = origin;
  const tree = parse(definition.body.text);
  const found: FileFinding[] = [];
  for (const rule of RULES.filter(({ name }) => GRAMMAR_RULES.includes(name))) {
    const report = (problem: Problem): void => void found.push(findingOf(origin, rule.name, problem));
    rule.checkBody?.({ tree, decoded: definition.body, file, scope, settings, report });
  }
  return found;
}

function findingOf({ file: { source }, definition }: Origin, rule: string, span: Span): FileFinding {
  const message = { text: rule, advice: '' };
  const { start, end } = spanInFile(source.text, definition.body, span);
  return { source, start, end, rule, severity: 'error', message, definition, fix: undefined };
}

/** Replaces absolute paths with `/...`, because they differ between checkouts. */
function portable(text: string): string {
  return text.replace(/(?<![\w.$}])\/(?:[^ \t'"]|(?<=trash) )+/g, '/...');
}

/**
 * Returns the code field of an entry. `clean` is applied before the code is shortened, so that the result does not
 * depend on the length of the paths in it.
 */
function cleanedCode(body: string, span: Span, clean: (text: string) => string): string {
  if (!/\w/.test(body.slice(span.start, span.end))) return clean(codeField(body, span));
  const text = clean(body.slice(span.start, span.end));
  return codeField(text, { start: 0, end: text.length });
}
