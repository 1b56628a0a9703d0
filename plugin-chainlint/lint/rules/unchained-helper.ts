import { findSilences } from '../check/disable.js';
import { type Decoded, spanInFile } from '../../script/decoded.js';
import { helperBodies, prerequisiteBodies } from '../../script/helpers.js';
import { isPartOfLibrary } from '../../script/library.js';
import { isCallWhere, isCondition, type ParsedCode } from '../../analysis/status/calls.js';
import { canFail } from '../../analysis/status/can-fail.js';
import { chainUpTo, previousOf } from '../../analysis/status/chains.js';
import { isPolling, jumpsOnFailure } from '../../analysis/status/loops.js';
import { parse } from '../../syntax/parse.js';
import type { Pipeline, Tree } from '../../syntax/tree.js';
import { brokenChain } from './broken-chain.js';
import { bypassedChain } from './bypassed-chain.js';
import { danglingOperator } from './dangling-operator.js';
import type { Code, Problem, Rule } from './rule.js';
import { syntaxError } from './syntax-error.js';
import { uncheckedLoop } from './unchecked-loop.js';
import { unclosedHeredoc } from './unclosed-heredoc.js';

const CHAIN_RULES = [brokenChain, uncheckedLoop, bypassedChain];
/** The syntax rules to run on the code of prerequisites. A function's syntax is checked together with its file. */
const SYNTAX_RULES = [unclosedHeredoc, danglingOperator, syntaxError];

export const unchainedHelper: Rule = {
  name: 'unchained-helper',
  level: 'off',
  summary: 'A helper function or a lazy prerequisite violates one of the default rules.',
  checkFile(code) {
    const { file, scope } = code;
    const helpers = helperBodies(file);
    const prerequisites = prerequisiteBodies(file);
    if (helpers.length + prerequisites.length === 0 || isPartOfLibrary(scope, file)) return;
    for (const body of helpers) check(code, body, CHAIN_RULES);
    for (const body of prerequisites) check(code, body, [...CHAIN_RULES, ...SYNTAX_RULES]);
  },
};

function check(code: Code, decoded: Decoded, rules: readonly Rule[]): void {
  const { file, scope, settings } = code;
  const { source } = file;
  const tree = parse(decoded.text);
  const silences = findSilences(source, tree, decoded);
  let pipelines: Map<number, Pipeline | undefined> | undefined;
  for (const rule of rules) {
    const report = (problem: Problem): void => {
      const last = CHAIN_RULES.includes(rule) ? (pipelines ??= pipelinesByFinding(tree)).get(problem.start) : undefined;
      const hidesCheck = rule === uncheckedLoop && last && jumpsOnFailure({ tree, scope }, last.list).length > 0;
      if (last && !hidesCheck && !losesFailure({ tree, scope }, last)) return;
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

/**
 * Maps the offset where a finding may start to the last pipeline whose failure it is about. A finding starts at that
 * pipeline, or at the `||` or `&` after the next one.
 */
function pipelinesByFinding({ lists }: Tree): Map<number, Pipeline | undefined> {
  const found = new Map<number, Pipeline | undefined>();
  for (const pipeline of lists.flatMap(({ pipelines }) => pipelines))
    found.set(pipeline.start, pipeline).set(pipeline.operatorAt, previousOf(pipeline));
  return found;
}

/**
 * Returns whether a chain in a helper loses a failure that matters. Helpers often contain `local x`, `shift` and `test
 * -n "$1" && x=$1`, which do not.
 */
function losesFailure(code: ParsedCode, last: Pipeline): boolean {
  const chain = chainUpTo(last);
  const isTest = (pipeline: Pipeline): boolean =>
    isCallWhere(code.tree.text, pipeline, isCondition) || pipeline.commands[0].kind === '[[';
  const [first, second, third] = chain;
  const choosesBranch = last.operator === '&&' && chain.every(isTest);
  const isIfThen = first?.operator === '&&' && isTest(first) && second !== undefined && !isTest(second) && !third;
  return !choosesBranch && !isIfThen && !isPolling(code.tree, last.list) && canFail(code, chain);
}
