/** Parses one file and picks out its definitions and what it sources. */
import { RefusedError, type Source } from '../source/source.js';
import { LimitError } from '../syntax/cursor.js';
import { parse } from '../syntax/parse.js';
import { nameOf, textOf } from '../syntax/queries.js';
import { lastStarted } from '../syntax/search.js';
import type { Call, Tree, Word } from '../syntax/tree.js';
import { decodeWord } from './decode.js';
import { definitionOf, TEST_FUNCTIONS, type TestDefinition } from './find.js';
import { pathOf, type SourcedPath } from './paths.js';

export interface ParsedFile {
  readonly source: Source;
  readonly tree: Tree;
  /** False if the `#!` line names a shell with a grammar of its own, or aliases may change the grammar. */
  readonly standard: boolean;
  /** Where the shell stops reading: after an `exit` or a `test_done` that nothing guards. Data may follow. */
  readonly reach: number;
  readonly definitions: readonly TestDefinition[];
  /** The calls of anything but a test function. */
  readonly otherCalls: readonly Call[];
  readonly includes: readonly Include[];
}

export interface Include {
  readonly at: number;
  readonly target: SourcedPath | undefined;
  /** Whether no condition, loop or function stands round it. */
  readonly certain: boolean;
}

const INTERPRETER = /^#![ \t]*(?:\S*\/)?(?:env[ \t]+(?:-\S+[ \t]+|\w+=\S*[ \t]+)*(?:\S*\/)?)?(\S+)/;
const OTHER_LANGUAGE =
  /^(?:perl|python|pypy|ruby|node|deno|bun|php|lua|raku|tclsh|expect|[gmn]?awk|t?csh|fish|pwsh|Rscript)(?![a-z])/;
const OTHER_SHELL = /^(?:zsh|[a-z]*ksh)/;
const GRAMMAR_ALIAS = /=["']?(?:[{}()]|(?:if|then|elif|else|fi|for|while|until|do|done|case|esac)\b)|[{(|&]\s*["']$|<</;

/** Throws, naming the file, if it is past a limit. A script in another language is taken as empty. */
export function parseFile(source: Source, wrappers: readonly string[]): ParsedFile {
  const interpreter = INTERPRETER.exec(source.text.slice(0, 256))?.[1] ?? '';
  return withinLimits(source, () => {
    const tree = parse(OTHER_LANGUAGE.test(interpreter) ? '' : source.text);
    const definitions: TestDefinition[] = [];
    const otherCalls: Call[] = [];
    const includes: Include[] = [];
    let standard = !OTHER_SHELL.test(interpreter);
    let reach = source.text.length;
    for (const call of tree.calls) {
      const name = calledName(tree, call);
      const direct = TEST_FUNCTIONS.includes(name);
      if (!direct) otherCalls.push(call);
      if (direct || wrappers.includes(name)) {
        const definition = definitionOf(tree, call, !direct);
        if (definition) definitions.push(definition);
      } else if (name === '.' || name === 'source' || name === 'command' || name === 'builtin') {
        const argument = sourcedWord(tree, call);
        if (argument && call.start < reach)
          includes.push({ at: call.start, target: pathOf(tree, argument), certain: isCertain(tree, call) });
      } else if (
        name === 'test_done' ||
        name === 'exit' ||
        name === 'return' ||
        (name === 'exec' && call.words.length > 1)
      ) {
        if (call.start < reach && isCertain(tree, call)) reach = call.end;
      } else if (name === 'alias' && call.words.some((word) => GRAMMAR_ALIAS.test(textOf(tree.text, word))))
        standard = false;
    }
    return { source, tree, standard, reach, definitions, otherCalls, includes };
  });
}

/** `\name` is the usual way round an alias. */
function calledName({ text }: Tree, call: Call): string {
  const word = call.words[0];
  return word && word.parts.length > 0 ? decodeWord(text, word).text : nameOf(text, call);
}

/** The FILE of `[command|builtin] . [--] FILE`. */
function sourcedWord({ text }: Tree, { words }: Call): Word | undefined {
  const [name, file] = words.filter((word) => !['command', 'builtin', '-p', '--'].includes(textOf(text, word)));
  return name && ['.', 'source'].includes(decodeWord(text, name).text) ? file : undefined;
}

export function isCertain({ root }: Tree, call: Call): boolean {
  if (call.list !== root) return false;
  const index = lastStarted(root.pipelines, call.start);
  const commands = root.pipelines[index]?.commands;
  const before = index > 0 ? root.pipelines[index - 1]?.operator : undefined;
  return commands?.length === 1 && commands[0] === call && before !== '&&' && before !== '||';
}

/** Puts the file's name on the error of a parse that went past a limit. */
export function withinLimits<T>({ path }: Source, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof LimitError
      ? new RefusedError(`${path}: ${error.message}, the most that chainlint checks`)
      : error;
  }
}
