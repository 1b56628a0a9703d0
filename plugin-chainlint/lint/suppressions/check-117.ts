/** The exit-117 check would fail a test for a suppressed flaw, so such a test is spared it, unless it has another. */
import type { LintSettings, RunningTest } from '../../../runner/plugin.js';
import { GRAMMAR_RULES } from '../check/checker.js';
import type { FileFinding } from '../check/finding.js';
import { spanInFile } from '../../script/decoded.js';
import type { Scope } from '../../script/scope.js';
import { align, type Origin, writtenAt } from '../../instrument/origin.js';
import { type Leak, leaksIn } from '../../instrument/explain/soundness.js';
import { RULES } from '../rules/index.js';
import type { Problem } from '../rules/rule.js';
import { isOpen } from '../rules/unclosed-heredoc.js';
import { parse, parseWithinLimits } from '../../syntax/parse.js';
import type { Span } from '../../syntax/tree.js';
import { codeOf, type Entry, entryOf } from './entry.js';
import { countsOf, updateEntries } from './file.js';
import type { SuppressionsFinder } from './finder.js';
import type { Suppressions } from './suppressions.js';
import { redactorFor } from '../../../runner/report/redaction/redactor.js';

/** The rule of the entries for what is in no file, but only in a body that the script builds as it runs. */
const EXIT_117 = 'exit-117';

/** A finding that stands for a leak, whose operator is at this offset of the decoded body. */
type WrittenLeak = FileFinding & Pick<Leak, 'operatorAt'>;

/** What the check would fail in a definition as it is written. The rules excuse some of it, as chainlint.pl does. */
export function writtenLeaks(origin: Origin, scope: Scope, settings: LintSettings): WrittenLeak[] {
  if (origin.definition.unchecked) return [];
  return leaksIn(parse(origin.definition.body.text), origin, scope, settings).map((leak) => ({
    ...findingOf(origin, leak.rule, leak),
    operatorAt: leak.operatorAt,
  }));
}

function findingOf({ file: { source }, definition }: Origin, rule: string, span: Span): FileFinding {
  const message = { text: rule, advice: '' };
  const { start, end } = spanInFile(source.text, definition.body, span);
  return { source, start, end, rule, severity: 'error', message, definition, fix: undefined };
}

interface Context {
  readonly scope: Scope;
  readonly settings: LintSettings;
  readonly finder: SuppressionsFinder;
  readonly suppressAll: boolean | undefined;
}

/** Whether all that the check would fail in this test is suppressed. Under `--suppress-all`, it is made so. */
export function isExempt(test: RunningTest, origin: Origin | undefined, context: Context): boolean {
  const suppressions = suppressionsFor(context);
  const body = test.body.toString('latin1');
  const left = suppressions && unsuppressed(body, origin, suppressions, context);
  if (!left) return false;
  const { path } = context.scope.script.source;
  const file = suppressions.nameOf(path);
  const missingEntries = (clean: (text: string) => string): [Entry, number][] => {
    const title = clean(test.title.toString('latin1'));
    const entries = countsOf(left.map((span) => entryOf(file, title, EXIT_117, cleanedCode(body, span, clean))));
    return [...entries].filter(([entry, count]) => count > suppressions.countOf(entry));
  };
  const wanted = missingEntries((text) => portable(redactorFor(path).text(text)));
  // A stored entry may contain, unredacted, a value that counts as a secret in this environment.
  if (wanted.length === 0 || missingEntries(portable).length === 0) return true;
  if (!context.suppressAll) return false;
  updateEntries(suppressions.path, (counts) => {
    for (const [entry, count] of wanted) counts.set(entry, Math.max(count, counts.get(entry) ?? 0));
  });
  return true;
}

function suppressionsFor({ scope, finder, suppressAll }: Context): Suppressions | undefined {
  const { path } = scope.script.source;
  if (suppressAll) return finder.findOrPlan(path);
  try {
    return finder.find(path, true);
  } catch {
    // With the static check on, the script has been refused for this. With it off, a bad file is not to stop the run.
    return undefined;
  }
}

/** The flaws of a body, less those that its definition's entries stand for. Undefined if no entry could stand for them. */
function unsuppressed(
  body: string,
  origin: Origin | undefined,
  suppressions: Suppressions,
  context: Context,
): Span[] | undefined {
  const { scope, settings } = context;
  const tree = parseWithinLimits(body);
  if (!tree) return undefined;
  const heredoc = tree.heredocs.find(isOpen);
  if (heredoc || tree.errors.length > 0 || tree.dangling.length > 0) {
    const slips = origin ? writtenSlips(origin, context) : [];
    return slips.length > 0 && suppressions.apply(slips).findings.length === 0 ? [] : heredoc && [heredoc];
  }
  const leaks = leaksIn(tree, origin, scope, settings);
  if (leaks.length === 0) return undefined;
  const stretches = origin && align(origin.definition, body);
  if (!stretches) return leaks;
  const written = writtenLeaks(origin, scope, settings);
  const suppressed = new Set(suppressions.apply(written).suppressed);
  const covered = new Set(written.filter((leak) => suppressed.has(leak)).map(({ operatorAt }) => operatorAt));
  return leaks.filter(({ operatorAt }) => {
    const place = writtenAt(stretches, operatorAt);
    return !place?.exact || !covered.has(place.at);
  });
}

/** The findings of the rules of grammar, whether or not those are on. */
function writtenSlips(origin: Origin, { scope, settings }: Context): FileFinding[] {
  const { file, definition } = origin;
  const tree = parse(definition.body.text);
  const found: FileFinding[] = [];
  for (const rule of RULES.filter(({ name }) => GRAMMAR_RULES.includes(name))) {
    const report = (problem: Problem): void => void found.push(findingOf(origin, rule.name, problem));
    rule.checkBody?.({ tree, decoded: definition.body, file, scope, settings, report });
  }
  return found;
}

/** An expansion may give a path that differs from one checkout to the next. */
function portable(text: string): string {
  return text.replace(/(?<![\w.$}])\/(?:[^ \t'"]|(?<=trash) )+/g, '/...');
}

/** Before `codeOf` cuts it short, which would be at another word where the paths are longer. */
function cleanedCode(body: string, span: Span, clean: (text: string) => string): string {
  if (!/\w/.test(body.slice(span.start, span.end))) return clean(codeOf(body, span));
  const text = clean(body.slice(span.start, span.end));
  return codeOf(text, { start: 0, end: text.length });
}
