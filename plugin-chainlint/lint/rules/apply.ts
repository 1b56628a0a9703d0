/** The rule engine: runs a set of rules over one test body or one file. */
import type { LintSettings, Severity } from '../../../runner/plugin.js';
import type { ScriptCode } from '../../script/code.js';
import { helperCalls, isHelperCall } from '../../script/helpers.js';
import { NameMap } from '../../syntax/name-map.js';
import type { Call, Pipeline } from '../../syntax/tree.js';
import type { Code, Problem, Rule } from './rule.js';

/** A rule that is turned on. */
export interface ActiveRule {
  readonly rule: Rule;
  readonly severity: Severity;
}

/** A problem, and the rule that reported it. */
export interface RuleProblem extends ActiveRule {
  readonly problem: Problem;
}

/** The active rules, grouped by when they run. */
export interface RuleSet {
  readonly active: readonly ActiveRule[];
  readonly forFiles: readonly Check[];
  readonly forBodies: readonly Check[];
  readonly forPlainBodies: readonly Check[];
  readonly forNegations: readonly Check<Call>[];
  /** The keys are the entries of `Rule.commands`. */
  readonly byCommand: NameMap<readonly Check<Call>[]>;
}

/** One callback of a rule. Rules have different shapes, which makes it slow to read the callback from the rule each time. */
interface Check<Node = undefined> {
  readonly active: ActiveRule;
  readonly run: (code: Code, node: Node) => void;
}

export function ruleSetOf(rules: readonly ActiveRule[]): RuleSet {
  const checksOf = (callback: 'checkBody' | 'checkFile'): Check[] =>
    rules.flatMap((active) => {
      const run = active.rule[callback];
      return run ? { active, run } : [];
    });
  const byCommand = new Map<string, Check<Call>[]>();
  for (const active of rules) {
    const { commands = [], checkCall: run } = active.rule;
    if (!run) continue;
    for (const command of commands) byCommand.set(command, [...(byCommand.get(command) ?? []), { active, run }]);
  }
  const forBodies = checksOf('checkBody');
  return {
    active: rules,
    forFiles: checksOf('checkFile'),
    forBodies,
    forPlainBodies: forBodies.filter(({ active }) => !active.rule.skipsPlain),
    forNegations: byCommand.get('!') ?? [],
    byCommand: new NameMap(byCommand),
  };
}

/** Returns the problems that the rules find in a test body, or in a file outside its test bodies. */
export function applyRules(rules: RuleSet, given: ScriptCode, settings: LintSettings): RuleProblem[] {
  const { tree, decoded, file, definition, scope } = given;
  const problems: RuleProblem[] = [];
  if (definition?.unchecked) return problems;
  let running: ActiveRule;
  const report = (problem: Problem): void =>
    void problems.push({ rule: running.rule, severity: running.severity, problem });
  const code: Code = { tree, decoded, file, definition, scope, settings, report };
  // These loops run for every command of a suite. Until V8 has optimised them, indexes are much faster than `for … of`.
  const runAll = <Node>(checks: readonly Check<Node>[], node: Node): void => {
    for (let index = 0, check; index < checks.length && (check = checks[index]); index++) {
      running = check.active;
      check.run(code, node);
    }
  };

  const isFile = tree === file.tree;
  runAll(isFile ? rules.forFiles : tree.plain ? rules.forPlainBodies : rules.forBodies, undefined);
  const calls = isFile ? helperCalls(scope, file) : tree.calls;
  for (let index = 0, call; index < calls.length && (call = calls[index]); index++) {
    const name = call.words[0];
    const checks = name && rules.byCommand.get(tree.text, name);
    if (checks) runAll(checks, call);
  }
  if (tree.negations.length === 0) return problems;
  for (const pipeline of tree.negations) {
    const call = firstCallOf(pipeline);
    if (call && (!isFile || isHelperCall(scope, file, call))) runAll(rules.forNegations, call);
  }
  return problems;
}

/** Returns the first call after a `!`, which is `a` in `! a | b` and in `! (a && b)`, unless it has a `!` of its own. */
function firstCallOf({ commands }: Pipeline): Call | undefined {
  const command = commands[0];
  if (command.kind === 'call') return command.words.length > 0 ? command : undefined;
  const inner = command.kind === 'subshell' || command.kind === 'group' ? command.lists[0]?.pipelines[0] : undefined;
  return inner && !inner.negated ? firstCallOf(inner) : undefined;
}
