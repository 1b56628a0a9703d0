import { chainFix } from '../fix/flow.js';
import { type Break, endsInVerdict, excuser, findBreaks } from '../../analysis/status/breaks.js';
import { holderOf } from '../../analysis/status/chains.js';
import { alwaysFails } from '../../analysis/status/failure.js';
import { terminatedEnd } from '../../syntax/queries.js';
import type { List } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: "missing '&&'",
  advice:
    "the 'false', 'return' or 'exit' further down has nothing to do with this command, whose failure is lost; join it to the next with '&&'",
  atEnd: true,
};

export const maskedBreak: Rule = {
  name: 'masked-break',
  level: 'off',
  summary: "A broken chain is excused only by an unrelated 'false', 'return' or 'exit' further down.",
  skipsPlain: true,
  checkBody(code) {
    const { tree } = code;
    const breaks = findBreaks(tree, code.scope);
    if (breaks.length === 0) return;
    const isExcused = excuser(tree.text, breaks);
    const doomed = new Map<List, boolean>();
    for (const each of breaks) {
      const { before } = each;
      if (!isExcused(each) || endsInVerdict(tree.text, each) || isDoomed(code, each, doomed)) continue;
      code.report({
        start: before.start,
        end: terminatedEnd(before),
        message: MESSAGE,
        fix: () => chainFix(code, each),
      });
    }
  },
};

/** Whether the break lies in a list that fails whatever its commands do, as `{ echo why; cat log; false; }` does. */
function isDoomed({ tree, scope }: Code, { list: innermost, before }: Break, known: Map<List, boolean>): boolean {
  for (let list: List | undefined = innermost; list; list = holderOf(list)?.list) {
    const group = {
      kind: 'group',
      parent: before,
      start: list.start,
      end: list.start,
      words: [],
      lists: [list],
      redirects: [],
    } as const;
    const doomed = known.get(list) ?? alwaysFails(tree, { ...before, negated: false, commands: [group] }, scope);
    known.set(list, doomed);
    if (doomed) return true;
  }
  return false;
}
