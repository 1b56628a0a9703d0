/** The rule engine: runs a set of rules over one test body or one file. */
import type { LintSettings, Severity } from '../../../runner/plugin.js';
import type { ScriptCode } from '../../script/code.js';
import { helperCalls } from '../../script/helpers.js';
import type { Call, Command } from '../../syntax/tree.js';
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
  /** The keys are the entries of `Rule.commands`. */
  readonly byCommand: ReadonlyMap<string, readonly CallCheck[]>;
}

/** One callback of a rule. Rules have different shapes, which makes it slow to read the callback from the rule each time. */
interface Check {
  readonly active: ActiveRule;
  readonly run: (code: Code) => void;
}

interface CallCheck {
  readonly active: ActiveRule;
  readonly sound: RegExp | undefined;
  readonly run: (code: Code, call: Call) => void;
}

export function ruleSetOf(rules: readonly ActiveRule[]): RuleSet {
  const checksOf = (callback: 'checkBody' | 'checkFile'): Check[] =>
    rules.flatMap((active) => {
      const run = active.rule[callback];
      return run ? { active, run } : [];
    });
  const byCommand = new Map<string, CallCheck[]>();
  for (const active of rules) {
    const { commands = [], sound, checkCall: run } = active.rule;
    if (!run) continue;
    for (const command of commands) byCommand.set(command, [...(byCommand.get(command) ?? []), { active, sound, run }]);
  }
  const forBodies = checksOf('checkBody');
  const forPlainBodies = forBodies.filter(({ active }) => !active.rule.skipsPlain);
  return { active: rules, forFiles: checksOf('checkFile'), forBodies, forPlainBodies, byCommand };
}

/** Returns the problems that the rules find in a test body, or in a file outside its test bodies. */
export function applyRules(rules: RuleSet, given: ScriptCode, settings: LintSettings): RuleProblem[] {
  const { tree, decoded, file, definition, scope } = given;
  const problems: RuleProblem[] = [];
  if (definition?.unchecked) return problems;
  let running: ActiveRule;
  const report = (problem: Problem): void => void problems.push({ ...running, problem });
  const code: Code = { tree, decoded, file, definition, scope, settings, report };
  const checkCall = (call: Call, at: number, checks: readonly CallCheck[]): void => {
    for (const { active, sound, run } of checks) {
      if (sound) sound.lastIndex = at;
      if (sound?.test(tree.text)) continue;
      running = active;
      run(code, call);
    }
  };

  const isFile = tree === file.tree;
  for (const { active, run } of isFile ? rules.forFiles : tree.plain ? rules.forPlainBodies : rules.forBodies) {
    running = active;
    run(code);
  }
  const forNegations = rules.byCommand.get('!');
  for (const call of isFile ? helperCalls(scope, file) : tree.calls) {
    const name = call.words[0];
    if (!name) continue;
    const checks = rules.byCommand.get(tree.text.slice(name.start, name.end));
    if (checks) checkCall(call, name.start, checks);
    if (forNegations && followsNegation(call)) checkCall(call, name.start, forNegations);
  }
  return problems;
}

/** Returns whether a command is the first one after a `!`, as `a` is in `! a | b` and in `! (a && b)`. */
function followsNegation(command: Command): boolean {
  const { parent } = command;
  if (parent.kind === 'function' || parent.commands[0] !== command) return false;
  if (parent.negated) return true;
  const { owner } = parent.list;
  return parent.index === 0 && (owner?.kind === 'subshell' || owner?.kind === 'group') && followsNegation(owner);
}
