/**
 * Mends breaks, loops and bypasses. Each of these fixes skips commands when one fails, so it is made only where that
 * failure is then sure to fail the test: a body that passes after it ran just what it ran before. The way to the end
 * of the test may lead over other findings, if they are mended too.
 */
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import type { Break } from '../../analysis/status/breaks.js';
import { chainFrom, fateOf, type Holder, holderOf, indexIn, isCallOf, isJoined } from '../../analysis/status/chains.js';
import { alwaysFails, endsScript } from '../../analysis/status/failure.js';
import { isPolling } from '../../analysis/status/polling.js';
import type { Fix } from '../rules/rule.js';
import { lastCommand, nameOf, pipelineAt, terminatedEnd, textOf } from '../../syntax/queries.js';
import type { FunctionDefinition, List, Pipeline } from '../../syntax/tree.js';
import { keptSubstitution } from './answers.js';
import { callersOf } from './callers.js';
import { type Change, fixOf } from './edits.js';
import { isSlippedBreak, isSlippedBypass, isSlippedLoop, restsOnErrexit } from './intent.js';
import { braces, guard, join } from './operators.js';
import { isReported, type Site } from './reported.js';

export function chainFix(site: Site, { list, before }: Break): Fix {
  return planOf(site, list).joins[indexIn(list, before)];
}

/** Mends the operator after the outermost pipeline at `index`. */
export function bypassFix(site: Site, index: number): Fix {
  const { root } = site.tree;
  let from = index;
  while (root.pipelines[from - 1]?.operator === '||') from--;
  return planOf(site, root).bypasses[from];
}

export function loopFix(site: Site, body: List): Fix {
  const last = body.pipelines.at(-1);
  if (!last || !isSlippedLoop(site, body) || restsOnErrexit(site, last)) return undefined;
  if (!isMeantToSucceed(site, body) || !failsOnReturn(site, body)) return undefined;
  return fixOf(site, [guard(site.tree.text, body, last)]);
}

/** Whether the test is sure to fail if this pipeline does. */
export function failsTest(site: Site, list: List, pipeline: Pipeline): boolean {
  return planOf(site, list).fatal[indexIn(list, pipeline)] ?? false;
}

/** Each array goes by the index of a pipeline. */
interface Plan {
  /** Whether a failure that has come this far fails the test. */
  readonly fatal: boolean[];
  /** The fix for the break after it. */
  readonly joins: Fix[];
  /** The fix for the bypass that starts with it. */
  readonly bypasses: Fix[];
}

const plans = new WeakMap<Scope, WeakMap<List, Plan>>();

function planOf(site: Site, list: List): Plan {
  const byList = plans.get(site.scope) ?? new WeakMap<List, Plan>();
  plans.set(site.scope, byList);
  const plan = byList.get(list) ?? new Planner(site, list).plan;
  byList.set(list, plan);
  return plan;
}

/** How many jobs in a row one fix puts in braces. */
const MAX_JOBS = 100;

/** Works backwards, since what becomes of a failure depends on what follows. */
class Planner {
  readonly plan: Plan;
  private readonly fatalAtEnd: boolean;

  constructor(
    private readonly site: Site,
    private readonly list: List,
  ) {
    const { pipelines } = list;
    const filled = <T>(value: T): T[] => pipelines.map(() => value);
    this.plan = { fatal: filled(false), joins: filled<Fix>(undefined), bypasses: filled<Fix>(undefined) };
    this.fatalAtEnd = failsAtEnd(site, list);
    for (let index = pipelines.length - 1; index >= 0; index--) {
      this.plan.fatal[index] = this.isFatal(index);
      if (list.role === 'root' && pipelines[index - 1]?.operator === '&&')
        this.plan.bypasses[index] = this.bypass(index);
    }
  }

  private isFatal(index: number): boolean {
    const { site, list, plan } = this;
    const { tree, scope } = site;
    const [pipeline, next] = [list.pipelines[index], list.pipelines[index + 1]];
    if (!pipeline || pipeline.operator === '&') return false;
    if (!next) return this.fatalAtEnd;
    const later = plan.fatal[index + 1] ?? false;
    if (pipeline.operator === '&&') return later || plan.bypasses[index + 1] !== undefined;
    if (pipeline.operator === '||') {
      if (!alwaysFails(tree, next, scope) || /\b(?:test_done|break|continue)\b/.test(textOf(tree.text, next)))
        return false;
      return later || (returns(site, next) && endOfChain(list, next).operator !== '&' && failsOnReturn(site, list));
    }
    if (!isReported(site, { start: pipeline.start, end: terminatedEnd(pipeline) })) return false;
    const fence = isSlippedBreak(site, list, index) && !restsOnErrexit(site, pipeline) && this.fence(index + 1);
    plan.joins[index] = fence ? fixOf(site, [join(tree.text, pipeline), ...fence]) : undefined;
    return plan.joins[index] !== undefined;
  }

  private bypass(from: number): Fix {
    const { site, list } = this;
    const to = this.lastAlternative(from);
    const run = list.pipelines.slice(from, to + 1);
    if (!run.some((each) => this.isBypass(each)) || !isSlippedBypass(site, list, from, to)) return undefined;
    return fixOf(site, this.braced(from, to));
  }

  /**
   * What the chain at `from` needs once it is joined to the one before, lest an `||` or an `&` in it swallow the
   * failure all over again. Undefined if that failure would not fail the test.
   */
  private fence(from: number, jobs = 0): Change[] | undefined {
    const { site, list, plan } = this;
    const swallows = (at: number): boolean => fateOf(site.tree, list, at, site.scope) === 'swallowed';
    const chain = chainFrom(list, from);
    // Braces round a bypass would hide its finding, so only what comes before its `&&` gets them.
    const last = chain.some((each) => this.isBypass(each))
      ? this.lastAlternative(from)
      : from + Math.min(chain.findLastIndex((_, at) => swallows(from + at)) + 1, chain.length - 1);
    const isBare = !swallows(from) || (last === from && chain[0]?.operator === '&&');
    return !isBare ? this.braced(from, last, jobs) : plan.fatal[from] ? [] : undefined;
  }

  /** Undefined unless a failure that passes the braces by fails the test. */
  private braced(from: number, to: number, jobs = 0): Change[] | undefined {
    const { site, list, plan } = this;
    const [first, last, next] = [list.pipelines[from], list.pipelines[to], list.pipelines[to + 1]];
    if (!first || !last) return undefined;
    const changes = braces(site.tree.text, first, last, next !== undefined);
    if (last.operator !== '&') return plan.fatal[to] ? changes : undefined;
    if (!next) return this.fatalAtEnd ? changes : undefined;
    const fence = jobs < MAX_JOBS ? this.fence(to + 1, jobs + 1) : undefined;
    return fence && [...changes, ...fence];
  }

  private lastAlternative(from: number): number {
    const { pipelines } = this.list;
    let to = from;
    while (pipelines[to]?.operator === '||' && pipelines[to + 1]) to++;
    return to;
  }

  private isBypass({ operator, operatorAt: start }: Pipeline): boolean {
    return (operator === '||' || operator === '&') && isReported(this.site, { start, end: start + operator.length });
  }
}

/** Whether the test fails if a list ends in failure. */
function failsAtEnd(site: Site, list: List): boolean {
  const { text } = site.tree;
  const last = list.pipelines.at(-1);
  if (!last || list.role === 'condition') return false;
  if (list.role === 'loop')
    return isReported(site, { start: last.start, end: terminatedEnd(last) }) && loopFix(site, list) !== undefined;
  // An arm of a `case` may fall through to the next.
  FALLS_THROUGH.lastIndex = last.operatorAt;
  return !(list.role === 'branch' && FALLS_THROUGH.test(text)) && failsOutside(site, list);
}

const FALLS_THROUGH = /;?(?:\s|#.*)*;;?&/y;

/** Whether the test fails if the command that holds a list takes a failure from it. */
function failsOutside(site: Site, list: List): boolean {
  const holder = holderOf(list);
  if (!holder) return list === site.tree.root && failsAtRoot(site);
  const { pipeline, command } = holder;
  if (list.role === 'substitution') {
    const kept = command.kind === 'call' && command.redirects.length === 0 ? keptSubstitution(command) : undefined;
    if (kept?.list !== list || /^[<>]/.test(site.tree.text.charAt(kept.start))) return false;
  } else if (command.kind === 'function') return failsCallers(site, command);
  const prefix = site.tree.text.slice(pipeline.start, pipeline.commands[0].start);
  if (pipeline.negated || prefix.includes('coproc') || command !== lastCommand(pipeline)) return false;
  return failsTest(site, holder.list, pipeline);
}

/** The tree is a test's body, a helper's inside, a prerequisite or a whole file. The last two have no test to fail. */
function failsAtRoot(site: Site): boolean {
  const { file, tree, decoded } = site;
  const owner = tree === file.tree ? undefined : ownersIn(file).get(decoded.start);
  return owner === 'test' || (owner !== undefined && failsCallers({ ...site, tree: file.tree }, owner));
}

const owners = new WeakMap<ParsedFile, ReadonlyMap<number, FunctionDefinition | 'test'>>();

/** By the offset at which their code starts. */
function ownersIn(file: ParsedFile): ReadonlyMap<number, FunctionDefinition | 'test'> {
  const known = owners.get(file);
  if (known) return known;
  const found = new Map<number, FunctionDefinition | 'test'>(file.definitions.map(({ body }) => [body.start, 'test']));
  for (const each of file.tree.functions)
    if ('lists' in each.body && each.body.lists[0]) found.set(each.body.lists[0].start, each);
  owners.set(file, found);
  return found;
}

const MAX_CALL_DEPTH = 16;
const verdicts = new WeakMap<Scope, WeakMap<FunctionDefinition, boolean>>();
const open: string[] = [];

/** Whether each call of a function fails its test if the function fails. One that calls itself is given up. */
function failsCallers(site: Site, definition: FunctionDefinition): boolean {
  const known = verdicts.get(site.scope) ?? new WeakMap<FunctionDefinition, boolean>();
  verdicts.set(site.scope, known);
  const name = textOf(site.tree.text, definition.name);
  const verdict = known.get(definition);
  if (verdict !== undefined || open.includes(name) || open.length >= MAX_CALL_DEPTH) return verdict ?? false;
  open.push(name);
  try {
    const fails = callersOf(site, name)?.every(({ site: from, call }) => {
      const pipeline = pipelineAt(call.list, call.start);
      return pipeline && !pipeline.negated && lastCommand(pipeline) === call && failsTest(from, call.list, pipeline);
    });
    known.set(definition, fails ?? false);
    return fails ?? false;
  } finally {
    open.pop();
  }
}

/** Whether a `return` or an `exit` in a list ends no more than the command that holds it. */
function stopsReturn({ role }: List, { pipeline, command }: Holder): boolean {
  return role === 'subshell' || role === 'substitution' || command.kind === 'function' || pipeline.commands.length > 1;
}

/** Whether a `return 1` in a list fails the test. */
function failsOnReturn(site: Site, innermost: List): boolean {
  let list = innermost;
  for (let holder; (holder = holderOf(list)) && !stopsReturn(list, holder); list = holder.list)
    if (endOfChain(holder.list, holder.pipeline).operator === '&') return false;
  return failsOutside(site, list);
}

const lastsByList = new WeakMap<List, Pipeline[]>();

/** The last pipeline of the chain that holds this one. */
function endOfChain(list: List, pipeline: Pipeline): Pipeline {
  let last = lastsByList.get(list);
  if (!last) {
    last = [];
    for (const each of list.pipelines.toReversed()) last.push((isJoined(each) ? last.at(-1) : undefined) ?? each);
    lastsByList.set(list, last.reverse());
  }
  return last[indexIn(list, pipeline)] ?? pipeline;
}

/** Given that it always fails: whether it also leaves, as `return 1` and `{ echo why; exit 1; }` do. */
function returns({ tree, scope }: Site, { commands: [command, piped] }: Pipeline): boolean {
  const leaves = (each: typeof command): boolean =>
    ['return', 'exit'].includes(nameOf(tree.text, each)) || endsScript(tree, each, scope);
  const inner = command.kind === 'group' ? command.lists[0] : undefined;
  if (piped || !inner) return !piped && leaves(command);
  const [before, last] = [inner.pipelines.at(-2), inner.pipelines.at(-1)];
  const isSure =
    before?.operator !== '&&' ||
    inner.pipelines.slice(0, -1).every((each) => isCallOf(tree.text, each, ['echo', 'cat']));
  return last?.commands.length === 1 && before?.operator !== '||' && isSure && leaves(last.commands[0]);
}

/** Whether nothing between a loop and the end of its function or subshell is there to take its failure. */
function isMeantToSucceed(site: Site, body: List): boolean {
  const { tree, scope } = site;
  for (let list = body, holder; (holder = holderOf(list)) && !stopsReturn(list, holder); list = holder.list) {
    const { list: outer, pipeline } = holder;
    if (pipeline.negated || outer.role === 'condition') return false;
    const index = indexIn(outer, pipeline);
    const end = indexIn(outer, endOfChain(outer, pipeline));
    if (failsTest(site, outer, pipeline)) continue;
    if (fateOf(tree, outer, index, scope) === 'swallowed' || isPolling(tree.text, outer)) return false;
    if (end + 1 < outer.pipelines.length && !isSlippedBreak(site, outer, end)) return false;
  }
  return true;
}
