/** Puts one body, or one file, to a set of rules. */
import { isHelperCall } from '../definitions/helpers.js';
import { Char } from '../syntax/characters.js';
import type { Call } from '../syntax/tree.js';
import type { ActiveRule } from './index.js';
import type { Code, Problem } from './rule.js';

export interface RuleProblem extends ActiveRule {
  readonly problem: Problem;
}

interface Watcher {
  readonly command: string;
  readonly active: ActiveRule;
}

interface Plan {
  readonly forBodies: readonly ActiveRule[];
  readonly forFiles: readonly ActiveRule[];
  /** By `slotOf`, so that most calls are passed over without a look at their names. */
  readonly watchers: readonly (Watcher[] | undefined)[];
  readonly forNegations: readonly ActiveRule[];
}

const SLOTS = 1024;
const slotOf = (text: string, start: number, end: number): number =>
  (text.charCodeAt(end - 1) * 32 + end - start) & (SLOTS - 1);

const plans = new WeakMap<readonly ActiveRule[], Plan>();

function planOf(rules: readonly ActiveRule[]): Plan {
  const known = plans.get(rules);
  if (known) return known;
  const watchers = Array.from({ length: SLOTS }, (): Watcher[] | undefined => undefined);
  for (const active of rules)
    for (const command of active.rule.commands ?? [])
      (watchers[slotOf(command, 0, command.length)] ??= []).push({ command, active });
  const plan = {
    forBodies: rules.filter(({ rule }) => rule.checkBody),
    forFiles: rules.filter(({ rule }) => rule.checkFile),
    watchers,
    forNegations: rules.filter(({ rule }) => rule.commands?.includes('!')),
  };
  plans.set(rules, plan);
  return plan;
}

/** `tree` is the file's own, or else a body's. */
export function applyRules(
  rules: readonly ActiveRule[],
  { tree, decoded, file, definition, scope, settings }: Omit<Code, 'report'>,
): RuleProblem[] {
  const problems: RuleProblem[] = [];
  if (definition?.unchecked) return problems;
  const { forBodies, forFiles, watchers, forNegations } = planOf(rules);
  let active: ActiveRule;
  const report = (problem: Problem): void => void problems.push({ ...active, problem });
  const code: Code = { tree, decoded, file, definition, scope, settings, report };
  const isFile = tree === file.tree;
  if (isFile) for (active of forFiles) active.rule.checkFile?.(code);
  else for (active of forBodies) active.rule.checkBody?.(code);

  const { text, calls, root } = tree;
  for (const call of calls) {
    const name = call.words[0];
    if (!name || (isFile && call.list === root)) continue;
    const waiting = watchers[slotOf(text, name.start, name.end)];
    if (waiting) {
      for (const watcher of waiting) {
        const { command } = watcher;
        if (command.length !== name.end - name.start || !text.startsWith(command, name.start)) continue;
        active = watcher.active;
        if (!isFile || isHelperCall(code, call)) active.rule.checkCall?.(code, call);
      }
    }
    if (followsBang(text, call) && (!isFile || isHelperCall(code, call)))
      for (active of forNegations) active.rule.checkCall?.(code, call);
  }
  return problems;
}

function followsBang(text: string, { start }: Call): boolean {
  let at = start - 1;
  while (at > 0 && text.charCodeAt(at) === Char.Space) at--;
  return at >= 0 && text.charCodeAt(at) === Char.Bang;
}
