/** Chooses how the shell runs the exit-117 check on a body. That check sees only the body's outermost level. */
import type { PreparedBody } from '../../../runner/language/probes.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { findSilences, type Silence } from './disable.js';
import { offsetBefore, verbatim } from '../../script/decoded.js';
import { fact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { alwaysFails } from '../../analysis/status/always-fails.js';
import { findBypasses } from '../../analysis/status/bypasses.js';
import type { ParsedCode } from '../../analysis/status/calls.js';
import { nextOf } from '../../analysis/status/chains.js';
import { findMissingAnds, precedesExplicitStatus } from '../../analysis/status/missing-and.js';
import { brokenChain } from '../rules/broken-chain.js';
import { bypassedChain } from '../rules/bypassed-chain.js';
import type { Source } from '../../script/source/source.js';
import { terminatedEnd } from '../../syntax/queries.js';
import type { Pipeline, Span, Tree } from '../../syntax/tree.js';
import { align, type Origin, writtenAt } from '../../script/origin.js';

/** A place in a body that would fail the exit-117 check. Its span is the one that the rule's finding would have. */
export interface Leak extends Span {
  readonly rule: string;
  /** The offset that the rule's finding would point at. */
  readonly at: number;
  readonly operatorAt: number;
}

/** Returns the form of the check for a body that has no syntax errors. */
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

/** Returns what would fail the check, except what a comment or a rule's level allows. */
export function leaksIn(tree: Tree, origin: Origin | undefined, scope: Scope, settings: LintSettings): Leak[] {
  const leaks = leaksOf({ tree, scope }).filter(({ rule }) => (settings.rules[rule] ?? 'error') === 'error');
  if (leaks.length === 0) return leaks;
  const isSilenced = silencer(tree, origin);
  return leaks.filter((leak) => !isSilenced(leak));
}

function leaksOf(code: ParsedCode): Leak[] {
  const missingAnds = findMissingAnds(code)
    .filter((pipeline) => pipeline.list === code.tree.root && !failsAnyway(code, pipeline))
    .map((pipeline): Leak => {
      const end = terminatedEnd(pipeline);
      return { rule: brokenChain.name, start: pipeline.start, end, at: end - 1, operatorAt: pipeline.operatorAt };
    });
  const bypasses = findBypasses(code).map(({ operator, operatorAt: at }): Leak => {
    return { rule: bypassedChain.name, start: at, end: at + operator.length, at, operatorAt: at };
  });
  return [...missingAnds, ...bypasses];
}

/** Returns whether the command after `pipeline` fails the body in any case, as `false` does in `a; false`. */
function failsAnyway(code: ParsedCode, pipeline: Pipeline): boolean {
  const next = nextOf(pipeline);
  if (!next || next.operator === '||' || next.operator === '&') return false;
  return precedesExplicitStatus(code.tree.text, pipeline) && alwaysFails(code, next);
}

/** Returns a test for whether a comment disables the rule, either in the body or around its definition. */
function silencer(tree: Tree, origin: Origin | undefined): (leak: Leak) => boolean {
  const own = silencesOf({ path: '', text: tree.text, bom: false, crlf: [], facts: undefined }, tree);
  const stretches = origin && align(origin.definition, tree.text);
  return ({ rule, at }) => {
    if (covers(own, rule, at)) return true;
    const written = stretches && writtenAt(stretches, at);
    return (
      origin !== undefined &&
      written !== undefined &&
      covers(silencesOfFile(origin.file), rule, offsetBefore(origin.definition.body, written.at).offset)
    );
  };
}

function covers(silences: readonly Silence[], rule: string, at: number): boolean {
  return silences.some((silence) => silence.rule === rule && silence.start <= at && at < silence.end);
}

function silencesOf(source: Source, tree: Tree): Silence[] {
  return findSilences(source, tree, verbatim(tree.text, { start: 0, end: tree.text.length }));
}

const silencesOfFile = fact(({ source, tree }: ParsedFile): Silence[] => silencesOf(source, tree));
