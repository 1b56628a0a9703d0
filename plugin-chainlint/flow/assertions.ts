/** Commands that are there for their status alone, in a body or in a helper that tests call as a check. */
import { definitionAt, mentionsOf } from '../definitions/mentions.js';
import type { Code } from '../rules/rule.js';
import { parse } from '../syntax/parse.js';
import { nameOf, textOf } from '../syntax/queries.js';
import type { Call, FunctionDefinition } from '../syntax/tree.js';
import { type Holder, holderOf } from './chains.js';
import { type Demand, demandAt, isOutputTaken, placeOf } from './demands.js';

/** How many tests are read before a helper is given the benefit of the doubt. */
const MAX_CALLERS = 100;

/** What is demanded of a call's status. Undefined if anything may take its output. */
export function bareDemandOn(code: Code, call: Call): Demand | undefined {
  const place = placeOf(call);
  if (!place) return undefined;
  const helper = code.tree === code.file.tree ? deciderOf(place) : undefined;
  if (isOutputTaken(code.tree.text, place, helper) || (helper && !isCheck(code, helper))) return undefined;
  return demandAt(code, place, helper);
}

/** The function that fails if this command does. */
function deciderOf(place: Holder): FunctionDefinition | undefined {
  for (let level: Holder | undefined = place; level; level = holderOf(level.list)) {
    const { list, pipeline, command } = level;
    if (command.kind === 'function')
      return command.body.kind !== 'function' && command.body.redirects.length === 0 ? command : undefined;
    if (pipeline.operator !== '&&' && pipeline.operator !== '||' && pipeline !== list.pipelines.at(-1)) break;
  }
  return undefined;
}

const verdicts = new WeakMap<FunctionDefinition, boolean>();

/** Whether only the tests of its own file name it, and each asserts it and lets its output go. */
function isCheck({ file, scope }: Code, helper: FunctionDefinition): boolean {
  const known = verdicts.get(helper);
  if (known !== undefined) return known;
  const name = textOf(file.tree.text, helper.name);
  const mentions = mentionsOf(file, name).filter((at) => at !== helper.name.start);
  const tests = new Set(mentions.map((at) => definitionAt(file, at)));
  const assertions = (tests.size > MAX_CALLERS ? [] : [...tests]).flatMap((test) => {
    const tree = parse(test?.body.text ?? '');
    return tree.calls.filter((call) => {
      const place = nameOf(tree.text, call) === name ? placeOf(call) : undefined;
      return place && !isOutputTaken(tree.text, place) && demandAt({ tree, scope }, place) === 'success';
    });
  });
  const verdict = mentions.length > 0 && assertions.length === mentions.length;
  verdicts.set(helper, verdict);
  return verdict;
}
