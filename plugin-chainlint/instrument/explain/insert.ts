/**
 * Inserts a mark before each link of a test body. A link is one command of the body's `&&` chain, and a mark is a
 * command that tells the runner which link is starting.
 */
import type { LightMarks, Marks } from '../../../runner/language/probes.js';
import type { Scope } from '../../script/scope.js';
import { alwaysFails } from '../../analysis/status/always-fails.js';
import { isInBackground } from '../../analysis/status/chains.js';
import { lastCommand, nameOf } from '../../syntax/queries.js';
import type { Compound, List, Pipeline, Tree } from '../../syntax/tree.js';
import type { Rewriter } from '../rewriter.js';
import { isSingleCallSubshell } from './tail-calls.js';

export interface Marking {
  readonly marks: Marks;
  /** The cheaper marks that only set a variable. Undefined if the script could notice them. */
  readonly light: LightMarks | undefined;
  readonly isQuick: (pipeline: Pipeline) => boolean;
  readonly rewriter: Rewriter;
  readonly scope: Scope;
  /** Whether `pipefail` may be on. If so, a pipeline's last command may not be the one that failed. */
  readonly pipefail: boolean;
}

/** Inserts the marks, and returns the links in the order of their indexes. */
export function insertMarks(tree: Tree, marking: Marking): Pipeline[] {
  const marker = new Marker(tree, marking);
  marker.markList(tree.root, true, true);
  return marker.links;
}

/** Returns whether the command at `offset` can run while `index` is the last of `links` that has reported its start. */
export function mayRunDuring(
  tree: Tree,
  links: readonly Pipeline[],
  isQuick: Marking['isQuick'],
  index: number,
  offset: number,
): boolean {
  const link = links.findLast(({ start, end }) => start <= offset && offset < end);
  if (!link || link === links[index] || isQuick(link)) return true;
  // The conditions of a compound command, and background jobs, run while other links report their start.
  return lastCommand(link).kind !== 'call' || isInBackground(tree, link);
}

class Marker {
  private readonly tree: Tree;
  private readonly marking: Marking;
  readonly links: Pipeline[] = [];

  constructor(tree: Tree, marking: Marking) {
    this.tree = tree;
    this.marking = marking;
  }

  /**
   * Marks the links of a list. `entered` means that its first link has a mark already; `inShell`, that it is in no
   * subshell.
   */
  markList({ pipelines }: List, entered: boolean, inShell: boolean): void {
    const { marks, light, isQuick, rewriter } = this.marking;
    let before = '';
    let background = false;
    pipelines.forEach((pipeline, index) => {
      const joined = before === '&&' || before === '||';
      const guard = before === '||' && this.isGuard(pipeline);
      if (!joined) background = isInBackground(this.tree, pipeline);
      if (!joined || !background) {
        if (light?.pass && inShell && !background && before !== '||' && isQuick(pipeline))
          rewriter.insertWords(pipeline.start, `${light.pass(this.links.length)} &&`);
        else if (joined)
          rewriter.insertWords(pipeline.start, `${guard ? marks.failed : this.enter(this.links.length)} ${before}`);
        else if (index > 0 || !entered) this.announce(pipeline.start, this.links.length);
        if (background) this.links.push(pipeline);
        else if (!guard) this.markLink(pipeline, inShell);
      }
      before = pipeline.operator;
    });
  }

  private markLink(pipeline: Pipeline, inShell: boolean): void {
    const { commands, start } = pipeline;
    const command = lastCommand(pipeline);
    const piped = commands.length > 1;
    // `!`, `time` and `coproc` stand before the first command.
    const opaque = commands[0].start > start || (piped && this.marking.pipefail);
    if (opaque || command.kind === 'call' || command.kind === 'function') return void this.links.push(pipeline);
    const first = command.lists[0];
    // Brackets without redirections cannot fail, so their mark also serves the first link inside.
    const bare = (command.kind === 'group' || command.kind === 'subshell') && !piped && command.redirects.length === 0;
    const staysInShell = inShell && !piped && command.kind !== 'subshell';
    if (first && (bare || isSingleCallSubshell(command))) return this.markList(first, true, staysInShell);
    const index = this.links.push(pipeline) - 1;
    const condition = first?.pipelines[0];
    // Without this mark, a condition that hangs or exits would be blamed on the previous iteration.
    if (condition && this.isGuardedWhile(command)) this.announce(condition.start, index);
    for (const list of command.lists) if (list.role !== 'condition') this.markList(list, false, staysInShell);
  }

  /** Whether the right side of a `||` only passes the failure on. */
  private isGuard(pipeline: Pipeline): boolean {
    const { tree, marking } = this;
    return (
      ['return', 'exit'].includes(nameOf(tree.text, pipeline.commands[0])) ||
      alwaysFails({ tree, scope: marking.scope }, pipeline)
    );
  }

  /** Returns whether a `while` or `until` loop ends in `|| return` or `|| exit`, so that `$?` is 0 at its condition. */
  private isGuardedWhile({ kind, lists }: Compound): boolean {
    const [before, last] = lists[1]?.pipelines.slice(-2) ?? [];
    if ((kind !== 'while' && kind !== 'until') || before?.operator !== '||' || !last) return false;
    return ['return', 'exit'].includes(nameOf(this.tree.text, last.commands[0]));
  }

  /** Inserts a mark that keeps any `$?`. The `&&` protects it from `set -e`. A plain `:` would show under `set -x`. */
  private announce(at: number, index: number): void {
    const { marks, light, rewriter } = this.marking;
    rewriter.insertWords(at, `${this.enter(index)} && ${light ? ':' : marks.enter(index)};`);
  }

  private enter(index: number): string {
    return (this.marking.light ?? this.marking.marks).enter(index);
  }
}
