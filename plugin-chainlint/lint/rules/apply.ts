/** Puts one body, or one file, to a set of rules. */
import { isHelperCall } from '../../script/helpers.js';
import { isPartOfLibrary } from '../../script/library.js';
import { Char } from '../../syntax/characters.js';
import { NONE } from '../../syntax/cursor.js';
import type { Call, List } from '../../syntax/tree.js';
import type { ActiveRule } from './index.js';
import type { Code, Problem } from './rule.js';

export interface RuleProblem extends ActiveRule {
  readonly problem: Problem;
}

/** What is called of one rule. Rules differ in shape, so to read their members for each body would be slow. */
interface Check {
  readonly active: ActiveRule;
  readonly run: (code: Code) => void;
}

interface CallCheck {
  readonly active: ActiveRule;
  readonly sound: RegExp | undefined;
  readonly run: (code: Code, call: Call) => void;
}

/** The rules that watch one command. `next` has the same slot. */
interface Watch {
  readonly command: string;
  readonly checks: readonly CallCheck[];
  readonly next: Watch | undefined;
}

const SLOTS = 4096;

function slotOf(text: string, start: number, end: number): number {
  return (text.charCodeAt(end - 1) * 32 + end - start) & (SLOTS - 1);
}

/** Its loops count, since an iterator is dear in code that V8 has yet to optimise, as this is for much of a run. */
export class Applier {
  private readonly forBodies: readonly Check[];
  private readonly forPlainBodies: readonly Check[];
  private readonly forFiles: readonly Check[];
  private readonly forNegations: readonly CallCheck[];
  /** By `slotOf`, so that no call's name need be made into a string. */
  private readonly watches = new Array<Watch | undefined>(SLOTS).fill(undefined);
  /** What has been reported, and not yet been put down to a rule. */
  private readonly fresh: Problem[] = [];
  private readonly found: RuleProblem[] = [];
  /** The `report` of all code that is given to `apply`. */
  readonly report = (problem: Problem): void => void this.fresh.push(problem);

  constructor(rules: readonly ActiveRule[]) {
    const checksOf = (member: 'checkBody' | 'checkFile'): Check[] =>
      rules.flatMap((active) => {
        const run = active.rule[member];
        return run ? { active, run } : [];
      });
    this.forBodies = checksOf('checkBody');
    this.forPlainBodies = this.forBodies.filter(({ active }) => !active.rule.skipsPlain);
    this.forFiles = checksOf('checkFile');
    const byCommand = new Map<string, CallCheck[]>();
    for (const active of rules) {
      const { commands = [], sound, checkCall: run } = active.rule;
      if (run)
        for (const command of commands)
          byCommand.set(command, [...(byCommand.get(command) ?? []), { active, sound, run }]);
    }
    this.forNegations = byCommand.get('!') ?? [];
    for (const [command, checks] of byCommand) {
      const slot = slotOf(command, 0, command.length);
      this.watches[slot] = { command, checks, next: this.watches[slot] };
    }
  }

  /** `code.tree` is the file's own, or else a body's. */
  apply(code: Code): readonly RuleProblem[] {
    if (code.definition?.unchecked) return NONE;
    const { tree, file, scope } = code;
    const { fresh, found } = this;
    // A rule that went past a limit may have left some.
    if (fresh.length > 0) fresh.length = 0;
    if (found.length > 0) found.length = 0;
    const isFile = tree === file.tree;
    const checks = isFile ? this.forFiles : tree.plain ? this.forPlainBodies : this.forBodies;
    for (let index = 0; index < checks.length; index++) {
      const check = checks[index];
      if (!check) break;
      check.run(code);
      if (fresh.length > 0) this.credit(check.active);
    }
    if (!isFile) this.visitCalls(code, undefined);
    // A library's functions are many, and are not the suite's to mend.
    else if (tree.functions.length > 0 && (file === scope.script || !isPartOfLibrary(scope, file)))
      this.visitCalls(code, tree.root);
    return found.length > 0 ? found.splice(0) : NONE;
  }

  private visitCalls(code: Code, skipped: List | undefined): void {
    const { text, calls } = code.tree;
    const mayNegate = text.includes('!');
    for (let index = 0; index < calls.length; index++) {
      const call = calls[index];
      if (!call || call.list === skipped) continue;
      const name = call.words[0];
      if (!name) continue;
      const { start, end } = name;
      for (let watch = this.watches[slotOf(text, start, end)]; watch; watch = watch.next)
        if (spells(text, start, end, watch.command)) this.offer(code, call, watch.checks);
      if (mayNegate && followsBang(text, call.start)) this.offer(code, call, this.forNegations);
    }
  }

  private offer(code: Code, call: Call, checks: readonly CallCheck[]): void {
    for (let index = 0; index < checks.length; index++) {
      const check = checks[index];
      if (!check) break;
      const { active, sound, run } = check;
      if (sound) sound.lastIndex = call.words[0]?.start ?? call.start;
      if (sound?.test(code.tree.text)) continue;
      run(code, call);
      if (this.fresh.length === 0) continue;
      // Asked last, since it is seldom needed.
      if (code.tree !== code.file.tree || isHelperCall(code, call)) this.credit(active);
      else this.fresh.length = 0;
    }
  }

  private credit({ rule, severity }: ActiveRule): void {
    for (const problem of this.fresh.splice(0)) this.found.push({ rule, severity, problem });
  }
}

function followsBang(text: string, start: number): boolean {
  let at = start - 1;
  while (at > 0 && isOpening(text.charCodeAt(at))) at--;
  return at >= 0 && text.charCodeAt(at) === Char.Bang && text.charCodeAt(at + 1) === Char.Space;
}

function isOpening(char: number): boolean {
  return char <= Char.Space || char === Char.OpenParen || char === Char.OpenBrace;
}

function spells(text: string, start: number, end: number, name: string): boolean {
  return end - start === name.length && text.startsWith(name, start);
}

const appliers = new WeakMap<readonly ActiveRule[], Applier>();

export function applierOf(rules: readonly ActiveRule[]): Applier {
  let applier = appliers.get(rules);
  if (!applier) appliers.set(rules, (applier = new Applier(rules)));
  return applier;
}
