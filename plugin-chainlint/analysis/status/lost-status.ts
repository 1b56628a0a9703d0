/** Where the exit status of a program under test is thrown away. */
import { parseHeredocParts } from '../../syntax/parse.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Part, Pipeline, Substitution, Tree } from '../../syntax/tree.js';
import { isCallOf } from './chains.js';
import { readsPreviousStatus } from './status.js';

/** A command of a pipeline that drops a status: its own, on the left of a pipe, or that of a substitution in it. */
export interface Drop {
  readonly list: List;
  readonly pipeline: Pipeline;
  readonly stage: number;
  readonly substitution?: Substitution;
}

export interface Loss {
  readonly call: Call;
  readonly drop: Drop;
}

/** Commands that run their arguments and pass judgement on the status. */
const RUNNERS = ['env', 'command', 'exec', 'test_env', 'test_must_fail', 'test_expect_code'];

export class LossFinder {
  readonly losses: Loss[] = [];
  private readonly text: string;
  private readonly programs: readonly string[];
  private readonly pipesKeepStatus: boolean;

  constructor({ text, root }: Tree, programs: readonly string[], pipesKeepStatus: boolean) {
    this.text = text;
    this.programs = programs;
    this.pipesKeepStatus = pipesKeepStatus;
    this.visitList(root, undefined);
  }

  /** `outer` is what drops the status of the whole list. */
  private visitList(list: List, outer: Drop | undefined): void {
    const { pipelines } = list;
    // Whether the failure of the pipeline in hand is looked at before the list ends.
    let handled = false;
    for (let index = pipelines.length - 1; index >= 0; index--) {
      const pipeline = pipelines[index];
      if (!pipeline) continue;
      const { operator, commands } = pipeline;
      const next = pipelines[index + 1];
      if (operator === '||') handled = !isCallOf(this.text, next, ['return', 'exit', 'false']);
      else if (operator !== '&&')
        handled =
          operator === '&' || (next !== undefined && outer !== undefined && readsPreviousStatus(this.text, next));
      let stage = 0;
      for (const command of commands) {
        const piped = ++stage < commands.length && !this.pipesKeepStatus;
        if (!piped && !outer && command.kind === 'call' && !this.maySubstitute(command)) continue;
        const here = { list, pipeline, stage: stage - 1 };
        this.visitCommand(command, here, piped ? here : handled ? undefined : outer);
      }
    }
  }

  private visitCommand(command: Command, here: Drop, drop: Drop | undefined): void {
    if (command.kind === 'function') return this.visitCommand(command.body, here, undefined);
    const found: Substitution[] = [];
    if (command.kind === 'call') {
      if (drop && this.runsProgram(command)) this.losses.push({ call: command, drop });
      for (const { parts } of command.assignments) collect(parts, found);
      // A command that only assigns has the status of its last substitution.
      const kept = command.words.length === 0 ? found.pop() : undefined;
      if (kept) this.visitList(kept.list, drop);
    } else for (const list of command.lists) this.visitList(list, list.role === 'condition' ? undefined : drop);
    for (const { parts } of command.words) if (parts.length > 0) collect(parts, found);
    for (const { target, heredoc } of command.redirects) {
      if (!heredoc) collect(target.parts, found);
      else if (!heredoc.quoted && /\$\(|`/.test(textOf(this.text, heredoc.content)))
        collect(parseHeredocParts(this.text, heredoc.content), found);
    }
    for (const substitution of found)
      this.visitList(substitution.list, { list: here.list, pipeline: here.pipeline, stage: here.stage, substitution });
  }

  private maySubstitute({ assignments, words, redirects }: Call): boolean {
    if (assignments.length > 0) return true;
    for (const { parts } of words) if (parts.length > 0) return true;
    for (const { heredoc, target } of redirects) if (heredoc ? !heredoc.quoted : target.parts.length > 0) return true;
    return false;
  }

  private runsProgram({ words }: Call): boolean {
    for (const [index, word] of words.entries()) {
      const name = textOf(this.text, word).replace(/["'{}]/g, '');
      if (this.programs.some((program) => name === program || name.endsWith(`/${program}`))) return true;
      // `command -v git` runs nothing.
      if (!RUNNERS.includes(name) && (index === 0 || !/^(?:\w+=|\d+$|-i$)/.test(name))) return false;
    }
    return false;
  }
}

export function collect(parts: readonly Part[], found: Substitution[]): void {
  for (const part of parts) {
    if (part.kind === 'substitution') found.push(part);
    else if ('parts' in part) collect(part.parts, found);
  }
}
