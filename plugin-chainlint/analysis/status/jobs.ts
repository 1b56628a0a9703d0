/** Whether the status of a background job comes back. */
import { nameOf, textOf } from '../../syntax/queries.js';
import type { Pipeline } from '../../syntax/tree.js';

/** `wait $!`, or `pid=$!` and later `wait $pid`, gives back the status of the chain that ends at `index`. */
export function isAwaited(text: string, pipelines: readonly Pipeline[], index: number): boolean {
  const job = new Set(['$!']);
  for (let at = index + 1; ; at++) {
    const pipeline = pipelines[at];
    if (!pipeline || pipeline.operator === '&') return false;
    const [command] = pipeline.commands;
    if (command.kind !== 'call' || pipeline.negated || pipeline.commands.length > 1) continue;
    const [, ...operands] = command.words.map((word) => bare(textOf(text, word)));
    if (nameOf(text, command) === 'wait' && job.has(operands.at(-1) ?? '')) return true;
    for (const word of command.assignments) {
      const [name, value = ''] = bare(textOf(text, word)).split('=');
      if (job.has(value)) job.add(`$${name}`);
      else job.delete(`$${name}`);
    }
  }
}

function bare(word: string): string {
  return word.replace(/["{}]/g, '');
}
