import { findSilences } from '../check/disable.js';
import { type Decoded, spanInFile } from '../../script/decoded.js';
import { helperBodies, prerequisiteBodies } from '../../script/helpers.js';
import { isPartOfLibrary } from '../../script/library.js';
import type { Scope } from '../../script/scope.js';
import { isPolling } from '../../analysis/status/polling.js';
import { chainUpTo, isCallOf } from '../../analysis/status/chains.js';
import { mayFail, PREDICATES } from '../../analysis/status/fallible.js';
import { parse } from '../../syntax/parse.js';
import type { List, Pipeline, Tree } from '../../syntax/tree.js';
import { brokenChain } from './broken-chain.js';
import { bypassedChain } from './bypassed-chain.js';
import { danglingOperator } from './dangling-operator.js';
import type { Code, Problem, Rule } from './rule.js';
import { syntaxError } from './syntax-error.js';
import { uncheckedLoop } from './unchecked-loop.js';
import { unclosedHeredoc } from './unclosed-heredoc.js';

const FLOW_RULES = [brokenChain, uncheckedLoop, bypassedChain];
/** A function's grammar is checked with its file's. */
const GRAMMAR_RULES = [unclosedHeredoc, danglingOperator, syntaxError];

export const unchainedHelper: Rule = {
  name: 'unchained-helper',
  level: 'off',
  summary: 'A helper function or a lazy prerequisite breaks one of the default rules.',
  checkFile(code) {
    const { file, scope } = code;
    const helpers = helperBodies(file);
    const prerequisites = prerequisiteBodies(file);
    if (helpers.length + prerequisites.length === 0 || isPartOfLibrary(scope, file)) return;
    for (const body of helpers) check(code, body, FLOW_RULES);
    for (const body of prerequisites) check(code, body, [...FLOW_RULES, ...GRAMMAR_RULES]);
  },
};

function check(code: Code, decoded: Decoded, rules: readonly Rule[]): void {
  const { file, scope, settings } = code;
  const { source } = file;
  const tree = parse(decoded.text);
  const silences = findSilences(source, tree, decoded);
  let places: Map<number, Place> | undefined;
  for (const rule of rules) {
    const report = (problem: Problem): void => {
      const place = FLOW_RULES.includes(rule) ? (places ??= placesIn(tree)).get(problem.start) : undefined;
      if (place && !losesFailure(tree, place, scope)) return;
      const { start, end } = spanInFile(source.text, decoded, problem);
      if (
        silences.some(
          (each) => [rule.name, unchainedHelper.name].includes(each.rule) && each.start < end && end <= each.end,
        )
      )
        return;
      code.report({ start, end, message: problem.message, fix: problem.fix });
    };
    rule.checkBody?.({ tree, decoded, file, scope, settings, report });
  }
}

/** The last pipeline of those whose failure a finding says is lost. */
interface Place {
  readonly list: List;
  readonly index: number;
}

/** By where a finding starts: at that pipeline, or at the `||` or `&` after the next one. */
function placesIn({ lists }: Tree): Map<number, Place> {
  const places = new Map<number, Place>();
  for (const list of lists) {
    list.pipelines.forEach(({ start, operatorAt }, index) =>
      places.set(start, { list, index }).set(operatorAt, { list, index: index - 1 }),
    );
  }
  return places;
}

/** Helpers, unlike bodies, are full of `local x`, `shift` and `test -n "$1" && x=$1`, which lose nothing. */
function losesFailure(tree: Tree, { list, index }: Place, scope: Scope): boolean {
  const chain = chainUpTo(list, index);
  const isCondition = (pipeline: Pipeline): boolean =>
    isCallOf(tree.text, pipeline, PREDICATES) || pipeline.commands[0].kind === '[[';
  const [first, second, third] = chain;
  const choosesBranch = chain.at(-1)?.operator === '&&' && chain.every(isCondition);
  const guardsAction =
    first?.operator === '&&' && isCondition(first) && second !== undefined && !isCondition(second) && !third;
  return !choosesBranch && !guardsAction && !isPolling(tree.text, list) && mayFail(tree, chain, scope);
}
