/** The functions of a file, in the terms of the plugin interface. */
import type { ShellFunction } from '../../runner/plugin.js';
import { parse } from '../syntax/parse.js';
import { textOf } from '../syntax/queries.js';
import type { FunctionDefinition, Tree } from '../syntax/tree.js';

export function functionsOf(content: Buffer): ShellFunction[] {
  const tree = parse(content.toString('latin1'));
  const certain = new Set(
    tree.root.pipelines.flatMap(({ commands }, index, all) =>
      ['&&', '||'].includes(all[index - 1]?.operator ?? '') ? [] : commands,
    ),
  );
  return tree.functions.map((each) => ({
    name: textOf(tree.text, each.name),
    body: content.subarray(each.body.start, endWithHeredocs(tree, each)),
    certain: certain.has(each),
    get names() {
      return namesIn(parse(textOf(tree.text, each.body)));
    },
  }));
}

/** The lines of a here-doc that starts on a function's last line come after its end. */
function endWithHeredocs({ text, heredocs }: Tree, { start, end }: FunctionDefinition): number {
  const last = heredocs.findLast((heredoc) => heredoc.start > start && heredoc.start < end);
  if (!last || last.content.end < end) return end;
  const lineEnd = text.indexOf('\n', last.content.end);
  return lineEnd < 0 ? text.length : lineEnd;
}

function namesIn({ text, calls, comments, heredocs }: Tree): string[] {
  const quotes = calls.flatMap(({ assignments, words }) => [...assignments, ...words].flatMap(({ parts }) => parts));
  const prose = quotes.filter((part) => part.kind !== 'substitution' && /^["'].*\s/s.test(textOf(text, part)));
  const code = [...text];
  for (const { start, end } of [...prose, ...heredocs.map(({ content }) => content)]) {
    code.fill(' ', start, end);
    code[start] += ` ${
      text
        .slice(start, end)
        .match(/\$[{(]*[#!]?\w+/g)
        ?.join(' ') ?? ''
    } `;
  }
  for (const { start, end } of comments) code.fill(' ', start, end);
  return [...new Set(code.join('').match(/(?<![\w-])[A-Za-z_]\w+/g))];
}
