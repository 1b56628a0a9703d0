/** Describes a file's functions for the runner, which uses them to adopt a test library. */
import { bytesIn } from '../../runner/text/bytes.js';
import type { ShellFunction } from '../../runner/language.js';
import { parse } from '../syntax/parse.js';
import { runsUnconditionally, textOf } from '../syntax/queries.js';
import type { FunctionDefinition, Tree } from '../syntax/tree.js';
import type { SourcedFiles } from './scope.js';
import { searchForDefinitions } from './symbols/definitions.js';

/** Returns the functions that a file defines. If it defines none of `wanted`, the result may be empty. */
export function functionsOf(content: Buffer, sourced: SourcedFiles, wanted?: readonly string[]): ShellFunction[] {
  const text = bytesIn(content);
  // Most files only call the wanted functions, and need not be parsed.
  if (wanted && !searchForDefinitions(text).some(({ written }) => wanted.includes(written))) return [];
  const tree = sourced.treeOf(text) ?? parse(text);
  return tree.functions.map((each) => new PublishedFunction(content, tree, each));
}

/**
 * A function whose fields are computed on demand. A library has hundreds of functions, and the runner reads about a
 * dozen.
 */
class PublishedFunction implements ShellFunction {
  constructor(
    private readonly content: Buffer,
    private readonly tree: Tree,
    private readonly definition: FunctionDefinition,
  ) {}

  get name(): string {
    return textOf(this.tree.text, this.definition.name);
  }

  get body(): Buffer {
    return this.content.subarray(this.definition.body.start, endWithHeredocs(this.tree, this.definition));
  }

  get certain(): boolean {
    return runsUnconditionally(this.definition);
  }

  get names(): string[] {
    return namesIn(parse(textOf(this.tree.text, this.definition.body)));
  }
}

/** Returns the end of a function, including a here-doc that starts on its last line. */
function endWithHeredocs({ text, heredocs }: Tree, { start, end }: FunctionDefinition): number {
  const last = heredocs.findLast((heredoc) => heredoc.start > start && heredoc.start < end);
  if (!last || last.content.end < end) return end;
  const lineEnd = text.indexOf('\n', last.content.end);
  return lineEnd < 0 ? text.length : lineEnd;
}

/**
 * Returns the names that code may use as commands or variables. In here-docs and quoted phrases, only variables count.
 */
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
