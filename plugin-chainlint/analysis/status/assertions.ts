/** Commands that are there for their status alone, in a body or in a helper that tests call as a check. */
import type { TestDefinition } from '../../script/find.js';
import { definitionAt, mentionsOf } from '../../script/mentions.js';
import type { Scope } from '../../script/scope.js';
import type { Code } from '../../lint/rules/rule.js';
import { parse } from '../../syntax/parse.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Call, FunctionDefinition } from '../../syntax/tree.js';
import { type Holder, holderOf } from './chains.js';
import { type Demand, demandAt, isOutputTaken, placeOf } from './demands.js';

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
  const assertions = [...tests].reduce((sum, test) => sum + ((test && assertedBy(test, scope).get(name)) ?? 0), 0);
  const verdict = mentions.length > 0 && assertions === mentions.length;
  verdicts.set(helper, verdict);
  return verdict;
}

const assertionsByTest = new WeakMap<TestDefinition, Map<string, number>>();

/** How often a test asserts each command and lets its output go. */
function assertedBy(test: TestDefinition, scope: Scope): ReadonlyMap<string, number> {
  let counts = assertionsByTest.get(test);
  if (counts) return counts;
  assertionsByTest.set(test, (counts = new Map<string, number>()));
  const tree = parse(test.body.text);
  for (const call of tree.calls) {
    const place = placeOf(call);
    if (!place || isOutputTaken(tree.text, place) || demandAt({ tree, scope }, place) !== 'success') continue;
    const name = nameOf(tree.text, call);
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return counts;
}
