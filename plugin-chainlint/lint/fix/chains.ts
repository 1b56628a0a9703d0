/**
 * The fixes for a missing `&&`, an unchecked loop, and an `||` or `&` that hides earlier failures.
 *
 * Each of them makes the shell skip commands after a failure. So it is made only if that failure is then certain to
 * fail the test: a body that passes after the fix has run exactly the commands that it ran before. An obstacle on the
 * way to the end of the test does not count if it is a finding that is fixed too.
 */
import { isGuard } from '../../analysis/status/always-fails.js';
import { chainFrom, endOfChain, nextOf, previousOf } from '../../analysis/status/chains.js';
import {
  containsReturn,
  type FailureEffect,
  failureAfter,
  failureOf,
  failureOnLeaving,
} from '../../analysis/status/failure-effect.js';
import { isPolling } from '../../analysis/status/loops.js';
import { codeOfFile, type ScriptCode } from '../../script/code.js';
import { fact } from '../../script/facts.js';
import type { Scope } from '../../script/scope.js';
import { pipelineOf, terminatedEnd, textOf } from '../../syntax/queries.js';
import type { FunctionDefinition, List, Pipeline } from '../../syntax/tree.js';
import type { DeclinedFix, Fix } from '../rules/rule.js';
import { callersOf, ownerOf } from './callers.js';
import { isDeclined } from './declined.js';
import { type Change, fixOf } from './edits.js';
import { whyNotBrace, whyNotGuard, whyNotJoin } from './intent.js';
import { braces, guard, join } from './operators.js';
import { CALLERS, OBSTACLES, TOO_MANY_JOBS } from './reasons.js';
import { isReported } from './reported.js';

/** Returns the fix that puts `&&` after a pipeline. */
export function missingAndFix(code: ScriptCode, pipeline: Pipeline): Fix {
  return fixesIn(code, pipeline.list).joins.get(pipeline) ?? OBSTACLES['missing-and'];
}

/** Returns the fix that puts braces around the `||` or `&` that follows an outermost pipeline. */
export function bypassFix(code: ScriptCode, pipeline: Pipeline): Fix {
  return fixesIn(code, pipeline.list).bypasses.get(firstAlternative(pipeline)) ?? OBSTACLES.or;
}

/** Returns the fix that ends a loop's body with `|| return 1` or `|| exit 1`. */
export function loopFix(code: ScriptCode, body: List): Fix {
  const last = body.pipelines.at(-1);
  if (!last) return OBSTACLES.loop;
  return (
    whyNotGuard(code, last) ??
    whyLoopMayFail(code, body) ??
    whyNotFatal(code, failureOnLeaving(code, last)) ??
    fixOf(code, [guard(code.tree.text, body, last)])
  );
}

/** Returns why a failure might not fail the test even after the other fixes. Undefined means that it is certain to. */
export function whyNotFatal(code: ScriptCode, { obstacle, inFunction }: FailureEffect): DeclinedFix | undefined {
  if (!obstacle) return inFunction ? whyCallersMayPass(code, inFunction) : whyOwnerMayPass(code);
  const { kind, pipeline, skipped } = obstacle;
  let removal: Fix | undefined;
  if (kind === 'missing-and') removal = missingAndFix(code, pipeline);
  else if (kind === 'loop' && hasFinding(code, pipeline)) removal = loopFix(code, pipeline.list);
  else if ((kind === 'or' || kind === 'background') && skipped) removal = bypassFix(code, pipeline);
  return removal && !isDeclined(removal) ? undefined : OBSTACLES[kind];
}

/** The fixes for one list. */
interface ListFixes {
  /** The fixes that add `&&`, keyed by the pipeline that lacks it. */
  readonly joins: Map<Pipeline, Fix>;
  /** The fixes that add braces, keyed by the first pipeline inside the braces. */
  readonly bypasses: Map<Pipeline, Fix>;
}

const fixesByList = fact<Scope, Map<List, ListFixes>>(() => new Map());

/**
 * Returns the fixes for a list. Each depends on those after it, so they are computed from the end, without recursion.
 */
function fixesIn(code: ScriptCode, list: List): ListFixes {
  const known = fixesByList(code.scope).get(list);
  if (known) return known;
  const fixes: ListFixes = { joins: new Map(), bypasses: new Map() };
  fixesByList(code.scope).set(list, fixes);
  for (const pipeline of list.pipelines.toReversed()) {
    const next = nextOf(pipeline);
    if (next && (pipeline.operator === ';' || pipeline.operator === '\n') && hasFinding(code, pipeline))
      fixes.joins.set(pipeline, computeJoin(code, pipeline, next));
    if (list.role !== 'root' || previousOf(pipeline)?.operator !== '&&') continue;
    const last = lastAlternative(pipeline);
    if (list.pipelines.slice(pipeline.index, last.index + 1).some((each) => hasBypassFinding(code, each)))
      fixes.bypasses.set(pipeline, whyNotBrace(code, pipeline, last) ?? fixOf(code, inBraces(code, pipeline, last)));
  }
  return fixes;
}

function computeJoin(code: ScriptCode, pipeline: Pipeline, next: Pipeline): Fix {
  const changes = whyNotJoin(code, pipeline, next) ?? prepareChain(code, next);
  return isDeclined(changes) ? changes : fixOf(code, [join(code.tree.text, pipeline), ...changes]);
}

/**
 * Returns the changes that the chain starting at `first` needs when it is joined to the previous one. Without them, an
 * `||` or an `&` in it would hide the failure again.
 */
function prepareChain(code: ScriptCode, first: Pipeline, jobs = 0): Change[] | DeclinedFix {
  const chain = chainFrom(first);
  const hiding = chain.findLast((each) => hidesFailure(code, each));
  // Braces around a bypassed-chain finding would hide it, so they only go around what comes before its `&&`.
  const last = chain.some((each) => hasBypassFinding(code, each))
    ? lastAlternative(first)
    : hiding && (hiding.operator === '||' ? nextOf(hiding) : hiding);
  const needsBraces = hiding && last && !(last === first && first.operator === '&&');
  return needsBraces ? inBraces(code, first, last, jobs) : (whyNotFatal(code, failureAfter(code, first)) ?? []);
}

function hidesFailure(code: ScriptCode, pipeline: Pipeline): boolean {
  const next = nextOf(pipeline);
  return pipeline.operator === '&' || (pipeline.operator === '||' && next !== undefined && !isGuard(code, next));
}

/** The most consecutive background jobs that one fix puts in braces. */
const MAX_JOBS = 100;

/** Returns the changes that add braces. Declines unless a failure that skips the braces then fails the test. */
function inBraces(code: ScriptCode, first: Pipeline, last: Pipeline, jobs = 0): Change[] | DeclinedFix {
  const next = nextOf(last);
  const changes = braces(code.tree.text, first, last, next !== undefined);
  const effect = failureAfter(code, last);
  if (last.operator !== '&') return whyNotFatal(code, effect) ?? changes;
  if (!next) return whyNotFatal(code, effect.obstacle?.beyond ?? effect) ?? changes;
  const more = jobs < MAX_JOBS ? prepareChain(code, next, jobs + 1) : TOO_MANY_JOBS;
  return isDeclined(more) ? more : [...changes, ...more];
}

/** Given any of `a`, `b` and `c` in `a || b || c`, returns `a`. */
function firstAlternative(pipeline: Pipeline): Pipeline {
  let first = pipeline;
  for (let before; (before = previousOf(first))?.operator === '||';) first = before ?? first;
  return first;
}

/** Given any of `a`, `b` and `c` in `a || b || c`, returns `c`. */
function lastAlternative(pipeline: Pipeline): Pipeline {
  let last = pipeline;
  for (let next; last.operator === '||' && (next = nextOf(last));) last = next;
  return last;
}

function hasFinding(code: ScriptCode, pipeline: Pipeline): boolean {
  return isReported(code, { start: pipeline.start, end: terminatedEnd(pipeline) });
}

function hasBypassFinding(code: ScriptCode, { operator, operatorAt: start }: Pipeline): boolean {
  return (operator === '||' || operator === '&') && isReported(code, { start, end: start + operator.length });
}

/**
 * Returns why a loop may be allowed to fail, if it may. An added `return` would skip any code that handles the loop's
 * failure, up to the end of its function.
 */
function whyLoopMayFail(code: ScriptCode, body: List): DeclinedFix | undefined {
  for (let { owner } = body; owner && owner.kind !== 'substitution' && !containsReturn(owner);) {
    const pipeline = pipelineOf(owner);
    const { list } = pipeline;
    if (pipeline.negated) return OBSTACLES.negation;
    if (list.role === 'condition') return OBSTACLES.condition;
    const declined = whyNotFatal(code, failureAfter(code, pipeline));
    if (declined) {
      const end = endOfChain(code.tree, pipeline);
      const next = nextOf(end);
      const isHandled = chainFrom(pipeline).some((each) => hidesFailure(code, each)) || isPolling(code.tree, list);
      if (isHandled || (next && whyNotJoin(code, end, next))) return declined;
    }
    owner = list.owner;
  }
  return undefined;
}

/**
 * Returns why a failure that reaches the end of the tree might not fail a test. The tree may be a test body, a helper,
 * a prerequisite or a whole file.
 */
function whyOwnerMayPass(code: ScriptCode): DeclinedFix | undefined {
  const owner = ownerOf(code);
  if (owner === 'test') return undefined;
  return owner ? whyCallersMayPass({ ...codeOfFile(code.file), scope: code.scope }, owner) : CALLERS.notInTest;
}

const MAX_CALL_DEPTH = 16;

/**
 * Caches the result of checking each function's callers. `active` names the functions in progress, to detect recursion.
 */
const callerChecks = fact<Scope, { active: string[]; results: Map<FunctionDefinition, DeclinedFix | undefined> }>(
  () => ({
    active: [],
    results: new Map(),
  }),
);

function whyCallersMayPass(code: ScriptCode, definition: FunctionDefinition): DeclinedFix | undefined {
  const { active, results } = callerChecks(code.scope);
  if (results.has(definition)) return results.get(definition);
  const name = textOf(code.tree.text, definition.name);
  if (active.includes(name) || active.length >= MAX_CALL_DEPTH) return CALLERS.mayPass;
  active.push(name);
  try {
    const callers = callersOf(code, name);
    const mayPass = callers?.some((each) => whyNotFatal(each.code, failureOf(each.code, each.call)));
    const result = !callers ? CALLERS.unknown : mayPass ? CALLERS.mayPass : undefined;
    results.set(definition, result);
    return result;
  } finally {
    active.pop();
  }
}
