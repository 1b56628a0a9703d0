/** Where a `;` or a newline drops a command's exit status. */
import type { Scope } from '../../script/scope.js';
import { lastCommand, nameOf } from '../../syntax/queries.js';
import type { List, Pipeline, Tree } from '../../syntax/tree.js';
import { endsScript } from './failure.js';
import { readsPreviousStatus } from './status.js';

export interface Break {
  readonly list: List;
  readonly before: Pipeline;
  readonly after: Pipeline;
}

const JUMPS = ['return', 'exit', 'continue'];
const VERDICTS = ['false', 'return', 'exit'];

export function findBreaks(tree: Tree, scope: Scope): Break[] {
  const { text, lists } = tree;
  const breaks: Break[] = [];
  for (const list of lists) {
    const known = breaks.length;
    let before: Pipeline | undefined;
    for (const after of list.pipelines) {
      if (before && (before.operator === '\n' || before.operator === ';')) {
        if (!JUMPS.includes(nameOf(text, lastCommand(before))) && !readsPreviousStatus(text, after))
          breaks.push({ list, before, after });
      }
      before = after;
    }
    if (breaks.length > known && isWayOut(tree, list, scope)) breaks.length = known;
  }
  return breaks;
}

/** In `|| { echo why; error what; }`, no status matters. A `test_done` passes the script, so only remarks may lead up to it. */
function isWayOut(tree: Tree, { pipelines }: List, scope: Scope): boolean {
  const [before, last] = pipelines.slice(-2);
  if (last?.commands.length !== 1 || before?.operator === '&&' || before?.operator === '||') return false;
  const names = pipelines.map(({ commands }) => nameOf(tree.text, commands[0]));
  if (names.pop() === 'test_done') return names.every((name) => ['', 'echo', 'printf', 'say'].includes(name));
  return endsScript(tree, last.commands[0], scope);
}

/** Whether a `false`, `return` or `exit` follows the break, so that the status before it does not matter. */
export function endsInVerdict(text: string, { after }: Break): boolean {
  return !after.negated && VERDICTS.includes(nameOf(text, after.commands[0]));
}

/**
 * Tells the breaks that the last such verdict excuses: all before it, as in chainlint.pl,
 * but for a break before a compound command that holds the verdict.
 */
export function excuser(text: string, breaks: readonly Break[]): (each: Break) => boolean {
  let reach = -1;
  for (const each of breaks) if (endsInVerdict(text, each)) reach = Math.max(reach, each.after.commands[0].end);
  return ({ after }) => after.commands[0].end <= reach;
}
