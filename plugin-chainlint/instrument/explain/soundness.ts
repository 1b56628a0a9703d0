/** Chooses how a body is put to the exit-117 check, which sees only the outermost level. */
import type { PreparedBody } from '../../../runner/language/probes.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { findSilences, type Silence } from '../../lint/check/disable.js';
import { placeBefore, verbatim } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { type Break, endsInVerdict, findBreaks } from '../../analysis/status/breaks.js';
import { alwaysFails } from '../../analysis/status/failure.js';
import { brokenChain } from '../../lint/rules/broken-chain.js';
import { bypassedChain } from '../../lint/rules/bypassed-chain.js';
import type { Source } from '../../script/source/source.js';
import { terminatedEnd } from '../../syntax/queries.js';
import type { Span, Tree } from '../../syntax/tree.js';
import { align, type Origin, writtenAt } from '../origin.js';

/** What would fail the check, with the span that a rule's finding would have. */
export interface Leak extends Span {
  readonly rule: string;
  /** Where that finding would point. */
  readonly at: number;
  readonly operatorAt: number;
}

/** `tree` has parsed cleanly. */
export function checkFor(
  tree: Tree,
  origin: Origin | undefined,
  scope: Scope,
  settings: LintSettings,
): PreparedBody['check'] {
  const { pipelines } = tree.root;
  if (pipelines.length === 0 || origin?.definition.unchecked) return 'none';
  const last = pipelines.length - 1;
  if (pipelines.every(({ operator }, index) => (index < last ? operator === '&&' : operator !== '&'))) return 'plain';
  return leaksIn(tree, origin, scope, settings).length === 0 ? 'grouped' : 'isolated';
}

/** Those that neither a comment nor a rule's level allows. */
export function leaksIn(tree: Tree, origin: Origin | undefined, scope: Scope, settings: LintSettings): Leak[] {
  const leaks = leaksOf(tree, scope, settings).filter(({ rule }) => (settings.rules[rule] ?? 'error') === 'error');
  if (leaks.length === 0) return leaks;
  const isSilenced = silencer(tree, origin);
  return leaks.filter((leak) => !isSilenced(leak));
}

function leaksOf(tree: Tree, scope: Scope, settings: LintSettings): Leak[] {
  const leaks = findBreaks(tree, scope)
    .filter((each) => each.list === tree.root && !failsAnyway(tree, each, scope))
    .map(({ before }): Leak => {
      const end = terminatedEnd(before);
      return { rule: brokenChain.name, start: before.start, end, at: end - 1, operatorAt: before.operatorAt };
    });
  const decoded = verbatim(tree.text, { start: 0, end: tree.text.length });
  bypassedChain.checkBody?.({
    tree,
    decoded,
    file: scope.script,
    scope,
    settings,
    report: ({ start, end }) => void leaks.push({ rule: bypassedChain.name, start, end, at: start, operatorAt: start }),
  });
  return leaks;
}

function failsAnyway(tree: Tree, each: Break, scope: Scope): boolean {
  const { after } = each;
  return (
    endsInVerdict(tree.text, each) &&
    after.operator !== '||' &&
    after.operator !== '&' &&
    alwaysFails(tree, after, scope)
  );
}

/** A comment may stand in the body, or in the file round the definition. */
function silencer(tree: Tree, origin: Origin | undefined): (leak: Leak) => boolean {
  const own = silencesOf({ path: '', text: tree.text, bom: false, crlf: [], facts: undefined }, tree);
  const stretches = origin && align(origin.definition, tree.text);
  return ({ rule, at }) => {
    if (covers(own, rule, at)) return true;
    const written = stretches && writtenAt(stretches, at);
    return (
      origin !== undefined &&
      written !== undefined &&
      covers(silencesOfFile(origin.file), rule, placeBefore(origin.definition.body, written.at).offset)
    );
  };
}

function covers(silences: readonly Silence[], rule: string, at: number): boolean {
  return silences.some((silence) => silence.rule === rule && silence.start <= at && at < silence.end);
}

function silencesOf(source: Source, tree: Tree): Silence[] {
  return findSilences(source, tree, verbatim(tree.text, { start: 0, end: tree.text.length }));
}

const silencesByFile = new WeakMap<ParsedFile, Silence[]>();

function silencesOfFile(file: ParsedFile): Silence[] {
  const silences = silencesByFile.get(file) ?? silencesOf(file.source, file.tree);
  silencesByFile.set(file, silences);
  return silences;
}
