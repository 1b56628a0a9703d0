/** Parses one file and picks out its definitions and what it sources. */
import { RefusedError, type Source } from './source/source.js';
import { LimitError } from '../syntax/cursor.js';
import { parse } from '../syntax/parse.js';
import { runsUnconditionally, textOf } from '../syntax/queries.js';
import type { Call, Tree, Word } from '../syntax/tree.js';
import { decodeWord } from './decode.js';
import type { HasFacts } from './facts.js';
import { definitionOf, TEST_FUNCTIONS, type TestDefinition } from './find.js';
import { pathOf, type SourcedPath } from './paths.js';

export interface ParsedFile extends HasFacts {
  readonly source: Source;
  readonly tree: Tree;
  /** False if the `#!` line names a shell with a grammar of its own, or aliases may change the grammar. */
  readonly standard: boolean;
  /** Where the shell stops reading: after an `exit` or a `test_done` that nothing guards. Data may follow. */
  readonly reach: number;
  readonly definitions: readonly TestDefinition[];
  /** Those of them whose arguments are wrong. */
  readonly miscalled: readonly TestDefinition[];
  /** The calls of anything but a test function, by their first word as it is written. */
  readonly callsByName: ReadonlyMap<string, readonly Call[]>;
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
  try {
    const tree = parse(OTHER_LANGUAGE.test(interpreter) ? '' : source.text);
    const file: Survey = {
      source,
      tree,
      standard: !OTHER_SHELL.test(interpreter),
      reach: source.text.length,
      definitions: [],
      miscalled: [],
      callsByName: new Map(),
      includes: [],
      facts: undefined,
    };
    tree.calls.forEach((call) => noteCall(file, call, wrappers));
    return file;
  } catch (error) {
    throw withFileName(error, source);
  }
}

/** A file whose calls are being gone through. */
interface Survey extends ParsedFile {
  standard: boolean;
  reach: number;
  readonly definitions: TestDefinition[];
  readonly miscalled: TestDefinition[];
  readonly callsByName: Map<string, Call[]>;
  readonly includes: Include[];
}

function noteCall(file: Survey, call: Call, wrappers: readonly string[]): void {
  const word = call.words[0];
  if (!word) return;
  const { text } = file.tree;
  const written = text.slice(word.start, word.end);
  // `\name` is the usual way round an alias.
  const name = word.parts.length > 0 ? decodeWord(text, word).text : written;
  if (TEST_FUNCTIONS.includes(name)) return noteDefinition(file, call, false);
  const calls = file.callsByName.get(written);
  if (calls) calls.push(call);
  else file.callsByName.set(written, [call]);
  if (wrappers.includes(name)) noteDefinition(file, call, true);
  else EFFECTS.get(name)?.(file, call);
}

function noteDefinition(file: Survey, call: Call, wrapped: boolean): void {
  const definition = definitionOf(file.tree, call, wrapped);
  if (!definition) return;
  file.definitions.push(definition);
  if (definition.misfit || definition.cut) file.miscalled.push(definition);
}

const EFFECTS = new Map<string, (file: Survey, call: Call) => void>([
  ...['.', 'source', 'command', 'builtin'].map((name) => [name, noteInclude] as const),
  ...['test_done', 'exit', 'return'].map((name) => [name, noteEnd] as const),
  ['exec', (file, call) => call.words.length > 1 && noteEnd(file, call)],
  ['alias', noteAlias],
]);

function noteInclude({ tree, reach, includes }: Survey, call: Call): void {
  const argument = sourcedWord(tree, call);
  if (argument && call.start < reach)
    includes.push({ at: call.start, target: pathOf(tree, argument), certain: runsUnconditionally(call) });
}

function noteEnd(file: Survey, call: Call): void {
  if (call.start < file.reach && runsUnconditionally(call)) file.reach = call.end;
}

function noteAlias(file: Survey, { words }: Call): void {
  if (words.some((word) => GRAMMAR_ALIAS.test(textOf(file.tree.text, word)))) file.standard = false;
}

const PASSED_OVER = ['command', 'builtin', '-p', '--'];

/** The FILE of `[command|builtin] . [--] FILE`. */
function sourcedWord({ text }: Tree, { words }: Call): Word | undefined {
  const rest = words.filter((word) => !PASSED_OVER.includes(textOf(text, word)));
  const name = rest[0] && decodeWord(text, rest[0]).text;
  return name === '.' || name === 'source' ? rest[1] : undefined;
}

/** Puts the file's name on the error of a parse that went past a limit. */
export function withFileName(error: unknown, { path }: Source): unknown {
  return error instanceof LimitError
    ? new RefusedError(`${path}: ${error.message}, the most that chainlint checks`)
    : error;
}
