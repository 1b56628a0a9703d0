import { findFunction } from '../../script/scope.js';
import { valueOf } from '../../script/words.js';
import { append, fixOf } from '../fix/edits.js';
import { bareDemandOn } from '../../analysis/status/assertions.js';
import { functionNamed, nameOf, textOf } from '../../syntax/queries.js';
import type { Word } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: "'jq' without '-e'",
  advice: "it only prints its answer, and exits 0 on 'false' too; add '-e'",
};

export const uncheckedJq: Rule = {
  name: 'unchecked-jq',
  level: 'warn',
  summary: "A 'jq' comparison lacks '-e' and its output is not used, so it passes on 'false'.",
  commands: ['jq', 'gojq', 'jaq', ...['jq', 'JQ'].flatMap((name) => [`$${name}`, `"$${name}"`, `\${${name}}`])],
  checkCall(code, call) {
    const { tree, scope } = code;
    const [name, ...args] = call.words;
    const filter = filterOf(tree.text, args)?.replace(/"(?:[^"\\]|\\.)*"/gs, '""');
    if (!name || !filter || /\b(?:error|halt_error|halt|def)\b/.test(filter) || !asks(filter)) return;
    const demand = bareDemandOn(code, call);
    if (demand !== 'success' && demand !== 'choice') return;
    const called = nameOf(tree.text, call);
    if (functionNamed(tree, called) ?? findFunction(scope, called)) return;
    if (called.includes('$') && scope.members.some(({ file }) => /\bjq=.*\s-(?:\w*e|-exit)/i.test(file.source.text)))
      return;
    // `-e` goes by the last answer alone, and fails if there is none.
    const answersOnce = !/\[\]|\.\.|\b(?:select|inputs|empty|recurse)\b|\?/.test(filter.replace(/[=!]= *\[\]/g, ''));
    // Another script may want a helper's output.
    const fix =
      demand === 'success' && answersOnce && code.definition ? () => fixOf(code, [append(name.end, ' -e')]) : undefined;
    code.report({ start: call.start, end: call.end, message: MESSAGE, fix });
  },
};

const VALUES: Readonly<Record<string, number>> = {
  '--arg': 2,
  '--argjson': 2,
  '--argfile': 2,
  '--slurpfile': 2,
  '--rawfile': 2,
  '--indent': 1,
  '-L': 1,
};

/** Undefined if `-e` is there or may be, or if the filter is in a file. */
function filterOf(text: string, args: readonly Word[]): string | undefined {
  const operands: string[] = [];
  let skipped = 0;
  for (const word of args) {
    const value = valueOf(text, word);
    if (skipped > 0) skipped--;
    else if (/^"?\$\{?(?:[@*]|\w*(?:opt|flag|arg))/i.test(textOf(text, word))) return undefined;
    else if (/^-[a-zA-Z]*[ef\0]|^--(?:exit-status|from-file)/.test(value)) return undefined;
    else if (/^--?[a-zA-Z]|^--$/.test(value)) skipped = VALUES[value] ?? 0;
    else operands.push(value);
  }
  return operands[0];
}

const QUESTION =
  /[=!<>]=|[<>]|(?<![\w.$])(?:and|or|not|has|in|inside|contains|test|startswith|endswith|any|all|isempty|IN)\b/;

/** Whether a filter's last stage gives true or false, or selects by a condition. It holds no string. */
function asks(filter: string): boolean {
  const outer = filter.trim();
  let stage = '';
  let start = 0;
  let depth = 0;
  for (let at = 0; at < outer.length; at++) {
    const char = outer.charAt(at);
    if (')]}'.includes(char)) depth--;
    if (depth === 0 && char === '|' && outer[at + 1] !== '=') [stage, start] = ['', at + 1];
    else if (depth === 0) stage += char;
    if ('([{'.includes(char)) depth++;
  }
  stage = stage.trim();
  if (stage === '()') return !outer.startsWith('(((', start) && asks(outer.slice(start).trim().slice(1, -1));
  return stage === 'select()' || (QUESTION.test(stage) && !/\bif\b|(?<![=!<>])=(?!=)/.test(stage));
}
