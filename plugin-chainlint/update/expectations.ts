/** Finds the comparisons of a running test in its code. This is the plugin's side of `--update`. */
import type {
  Comparison,
  ComparisonCall,
  Declined,
  Expectations,
  Remainder,
} from '../../runner/language/expectations.js';
import type { Definition, Location } from '../../runner/plugin.js';
import { ACTUAL, baseName, EXPECTED } from '../analysis/files/names.js';
import { failureOf } from '../analysis/status/failure-effect.js';
import { codeAt, codeOfBody, codeOfFile, type FileCode } from '../script/code.js';
import { HOLE } from '../script/decoded.js';
import type { TestDefinition } from '../script/find.js';
import { isPartOfLibrary } from '../script/library.js';
import { PublishedDefinition } from '../script/published.js';
import type { Scope } from '../script/scope.js';
import { linesOf } from '../script/source/lines.js';
import { definitionsOf } from '../script/symbols/definitions.js';
import { matcherOf, valueOf } from '../script/words.js';
import { pipelineOf, textOf } from '../syntax/queries.js';
import type { Span } from '../syntax/tree.js';
import { otherUseOfKeptFile } from './kept-readers.js';
import { hasSetUp } from './set-up.js';
import { type Source, sourceOf } from './sources.js';
import {
  callersOf,
  invocationOf,
  isComparison,
  locationOf,
  pathsTo,
  type Step,
  stepsIn,
  withHelperSteps,
} from './steps.js';
import type { EarlierEdits } from './written-text.js';

const declined = (reason: string): Declined => ({ kind: 'declined', reason });

const NOT_FOUND = declined('the comparison is in code that is built at run time, or in the test library');
const NEGATED = declined('the comparison is negated');
const NOT_DECISIVE = declined('the test can pass although this comparison fails');
const AFTER_FAILURE = declined('a command before the comparison failed');

/** Treats every test as having run. It is used without `--update`, when the tests that ran are not recorded. */
const ALL_RAN = { has: () => true };

export class ScriptExpectations implements Expectations {
  /** How many tests each definition has made so far. */
  readonly ran = new Map<TestDefinition, number>();
  private readonly earlierEdits: EarlierEdits = new Map();
  private current: PublishedDefinition | undefined;
  /** The number of `definitions` that `skippedSetUp` has already checked. */
  private checked = 0;

  /** `helpers` are the names of the comparison helpers. */
  constructor(
    readonly scope: Scope,
    private readonly definitions: readonly PublishedDefinition[],
    readonly helpers: readonly string[],
  ) {}

  begin(definition: Definition | undefined): void {
    this.current = definition instanceof PublishedDefinition ? definition : undefined;
    if (this.current) this.ran.set(this.current.definition, (this.ran.get(this.current.definition) ?? 0) + 1);
  }

  functionBody(name: string, hasBuiltIn: boolean): Buffer | 'uncertain' | undefined {
    const { scope } = this;
    const position = callersOf(this.pathsToTest()[0]).at(-1)?.command.start ?? Infinity;
    const earlier = definitionsOf(scope, name).filter(
      ({ code, order }) => (order[0] ?? 0) < position && !(hasBuiltIn && isPartOfLibrary(scope, code.file)),
    );
    const last = earlier.at(-1);
    if (!last) return undefined;
    if (!last.node || last.code.definition || (!last.certain && earlier.length > 1)) return 'uncertain';
    return Buffer.from(textOf(last.code.tree.text, last.node.body), 'latin1');
  }

  trace({ helper, link, files, passed, afterFailure }: ComparisonCall): Comparison {
    const expected = expectedIndex(files.map(({ name }) => name));
    const paths = this.pathsToTest();
    const candidatesVia = (path: Step | undefined): Step[] =>
      this.comparisonsIn(this.stepsAt(link, path)).filter(
        (step) => invocationOf(step)?.name === helper && files.every(({ name }) => mayHaveArgument(step, name)),
      );
    const candidates = candidatesVia(paths[0]);
    const source = (): Source => {
      let first: Source | undefined;
      // Trying every path is slow, so it is only done for a comparison that may be updated.
      for (const path of passed ? paths.slice(0, 1) : paths)
        for (const step of candidatesVia(path)) {
          const found = sourceOf(this, step, { ...files[expected], index: expected }, this.earlierEdits);
          if (found.kind !== 'declined') return found;
          first ??= found;
        }
      return first ?? NOT_FOUND;
    };
    const objections = candidates.map((step) => this.objectionTo(step, afterFailure));
    return {
      at: candidates[0] ? locationOf(candidates[0]) : link,
      expected,
      objection: candidates.length > 0 ? objections.find(Boolean) : NOT_FOUND,
      source,
      otherUse: (name) => otherUseOfKeptFile(this, candidates[0], { name, index: expected }),
    };
  }

  mayUpdate(link: Location, innermost: Location | undefined): boolean {
    const { scope, helpers } = this;
    return this.comparisonsIn(this.stepsAt(link, this.pathsToTest()[0])).some((step) => {
      const { code, command } = step;
      const hasFailed = code.definition !== undefined || locationOf(step).line === innermost?.line;
      const names = invocationOf(step)?.operands.map((word) => valueOf(code.tree.text, word)) ?? [];
      const index = expectedIndex(names);
      const name = names[index];
      if (!hasFailed || !name || command.kind !== 'call' || this.objectionTo(step, false)) return false;
      // A path that leads out of the trash directory names a file that is kept with the suite.
      const isKept = /^(?:\0|\.\.)\/[^\0]+$/.test(name);
      return isKept || sourceOf({ scope, helpers, ran: ALL_RAN }, step, { name, index }, new Map()).kind !== 'declined';
    });
  }

  remainder(link: Location | undefined, comparisonFailed: boolean): Remainder {
    const body = this.body;
    if (!body) return { comparison: undefined, hasSetUp: false };
    const { start, end } = this.spanAt(link) ?? { start: 0, end: 0 };
    const steps = stepsIn(body, undefined, undefined);
    const [next] = this.comparisonsIn(steps.filter(({ command }) => command.start >= end));
    const undone = steps.filter(({ command }) => command.start >= (comparisonFailed ? end : start));
    return { comparison: next && locationOf(next), hasSetUp: hasSetUp(this, undone) };
  }

  skippedSetUp(): Location | undefined {
    const { definitions, current, ran } = this;
    const passed = definitions.slice(this.checked, Math.max(0, current ? definitions.indexOf(current) : 0));
    this.checked += passed.length;
    return passed.find(({ file, definition }) => {
      const body = ran.has(definition) ? undefined : codeOfBody(file, definition);
      return body && hasSetUp(this, stepsIn(body, undefined, undefined));
    })?.at;
  }

  private get body(): FileCode | undefined {
    return this.current && codeOfBody(this.current.file, this.current.definition);
  }

  /** Returns the ways in which the script may have reached the current test, the most likely first. */
  private pathsToTest(): Step[] {
    if (!this.current) return [];
    const { file, definition } = this.current;
    const paths = pathsTo(this.scope, codeOfFile(file), definition.call);
    const likely = ((this.ran.get(definition) ?? 1) - 1) % paths.length;
    return [...paths.slice(likely), ...paths.slice(0, likely)];
  }

  /** Returns the span of the pipeline at a location in the current body. Without a location, it is the whole body. */
  private spanAt(link: Location | undefined): Span | undefined {
    const { body } = this;
    if (!body || !link) return body && { start: 0, end: body.tree.text.length };
    const { code, offset } = codeAt(body.file, linesOf(body.file.source).offsetAt(link.line, link.column));
    if (code !== body) return undefined;
    return body.tree.lists.flatMap(({ pipelines }) => pipelines).find(({ start }) => start === offset);
  }

  private stepsAt(link: Location | undefined, caller: Step | undefined): Step[] {
    const [body, span] = [this.body, this.spanAt(link)];
    if (!body || !span) return [];
    return stepsIn(body, undefined, caller).filter(
      ({ command }) => span.start <= command.start && command.end <= span.end,
    );
  }

  /** Returns the calls of comparison helpers among the steps, and in the helpers that they call. */
  private comparisonsIn(steps: readonly Step[]): Step[] {
    const compares = (step: Step): boolean => isComparison(this, step);
    return withHelperSteps(this.scope, steps, compares).filter(compares);
  }

  /** Returns an objection unless the test is certain to fail if the comparison does. */
  private objectionTo(comparison: Step, afterFailure: boolean): Declined | undefined {
    for (const step of callersOf(comparison)) {
      if (step.command === this.current?.definition.call) break;
      const statuses = invocationOf(step)?.wrappers.map(({ runs }) =>
        runs?.kind === 'command' ? runs.status : 'same',
      );
      const { obstacle } = failureOf({ tree: step.code.tree, scope: this.scope }, step.command);
      if (obstacle?.kind === 'negation' || statuses?.some((each) => each === 'inverted' || each === 'expected'))
        return NEGATED;
      if (obstacle || statuses?.some((each) => each !== 'same')) return NOT_DECISIVE;
    }
    return afterFailure && pipelineOf(comparison.command).index > 0 ? AFTER_FAILURE : undefined;
  }
}

/** Returns the index of the expected file among the two names. It is the first, unless the names say otherwise. */
function expectedIndex(names: readonly string[]): 0 | 1 {
  const [first = '', second = ''] = names.map(baseName);
  const isSwapped = EXPECTED.pattern.test(second) || (ACTUAL.pattern.test(first) && !ACTUAL.pattern.test(second));
  return isSwapped && !EXPECTED.pattern.test(first) ? 1 : 0;
}

function mayHaveArgument(step: Step, argument: string): boolean {
  const values = invocationOf(step)?.values.slice(1) ?? [];
  return values.some((value) => (value.includes(HOLE) ? matcherOf(value)(argument) : value === argument));
}
