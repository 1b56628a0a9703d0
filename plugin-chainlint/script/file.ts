/** Parses one file, and finds its test definitions and the files that it sources. */
import { asBytes } from '../../runner/text/bytes.js';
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
  /**
   * Whether the file has the usual shell grammar. It does not if the `#!` line names a shell with a grammar of its own,
   * or if aliases may change the grammar.
   */
  readonly standard: boolean;
  /**
   * The offset at which the shell stops reading: after an unconditional `exit` or `test_done`. What follows may be
   * data.
   */
  readonly reach: number;
  readonly definitions: readonly TestDefinition[];
  /** The definitions that have wrong arguments or a stray quote. */
  readonly miscalled: readonly TestDefinition[];
  /** The calls outside test bodies, by their first word as it is written. Calls of test functions are left out. */
  readonly callsByName: ReadonlyMap<string, readonly Call[]>;
  readonly includes: readonly Include[];
}

/** A `.` or `source` command. */
export interface Include {
  readonly at: number;
  /** The path that it sources. Undefined if that is only known at run time. */
  readonly target: SourcedPath | undefined;
  /** Whether the command is outside all conditions, loops and functions. */
  readonly certain: boolean;
}

const INTERPRETER = /^#![ \t]*(?:\S*\/)?(?:env[ \t]+(?:-\S+[ \t]+|\w+=\S*[ \t]+)*(?:\S*\/)?)?(\S+)/;
const OTHER_LANGUAGE =
  /^(?:perl|python|pypy|ruby|node|deno|bun|php|lua|raku|tclsh|expect|[gmn]?awk|t?csh|fish|pwsh|Rscript|cram|prysk)(?![a-z])/;
const OTHER_SHELL = /^(?:zsh|[a-z]*ksh)/;
const GRAMMAR_ALIAS = /=["']?(?:[{}()]|(?:if|then|elif|else|fi|for|while|until|do|done|case|esac)\b)|[{(|&]\s*["']$|<</;

/** A line that starts with a test function, or that sources a file. */
const SHELL_TEST_LINE = /^(?:[ \t]*test_expect_\w+ |test_done\b|(?:\.|source) +[^\s=])/m;

/**
 * Returns whether a file is a shell script. Perl and cram also name their tests `*.t`, often without a `#!` line, so
 * such a file must look like a shell test.
 */
function isShell({ path, text }: Source, interpreter: string): boolean {
  return interpreter ? !OTHER_LANGUAGE.test(interpreter) : !path.endsWith('.t') || SHELL_TEST_LINE.test(text);
}

/**
 * Parses a file. A script in another language is treated as empty. Throws an error that names the file if it exceeds a
 * limit.
 */
export function parseFile(source: Source, wrappers: readonly string[]): ParsedFile {
  const interpreter = INTERPRETER.exec(source.text.slice(0, 256))?.[1] ?? '';
  try {
    const tree = parse(isShell(source, interpreter) ? source.text : asBytes(''));
    const file: FileInProgress = {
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
    tree.calls.forEach((call) => recordCall(file, call, wrappers));
    return file;
  } catch (error) {
    throw withFileName(error, source);
  }
}

/** A `ParsedFile` that is still being filled in. */
interface FileInProgress extends ParsedFile {
  standard: boolean;
  reach: number;
  readonly definitions: TestDefinition[];
  readonly miscalled: TestDefinition[];
  readonly callsByName: Map<string, Call[]>;
  readonly includes: Include[];
}

function recordCall(file: FileInProgress, call: Call, wrappers: readonly string[]): void {
  const word = call.words[0];
  if (!word) return;
  const { text } = file.tree;
  const written = text.slice(word.start, word.end);
  // Remove quotes, since `\name` is the usual way to bypass an alias.
  const name = word.parts.length > 0 ? decodeWord(text, word).text : written;
  if (TEST_FUNCTIONS.includes(name)) return recordDefinition(file, call, false);
  const calls = file.callsByName.get(written);
  if (calls) calls.push(call);
  else file.callsByName.set(written, [call]);
  if (wrappers.includes(name)) recordDefinition(file, call, true);
  else EFFECTS.get(name)?.(file, call);
}

function recordDefinition(file: FileInProgress, call: Call, wrapped: boolean): void {
  const definition = definitionOf(file.tree, call, wrapped);
  if (!definition) return;
  file.definitions.push(definition);
  if (definition.argumentError || definition.strayQuote) file.miscalled.push(definition);
}

const EFFECTS = new Map<string, (file: FileInProgress, call: Call) => void>([
  ...['.', 'source', 'command', 'builtin'].map((name) => [name, recordInclude] as const),
  ...['test_done', 'exit', 'return'].map((name) => [name, recordEnd] as const),
  ['exec', (file, call) => call.words.length > 1 && recordEnd(file, call)],
  ['alias', recordAlias],
]);

function recordInclude({ tree, reach, includes }: FileInProgress, call: Call): void {
  const argument = sourcedWord(tree, call);
  if (argument && call.start < reach)
    includes.push({ at: call.start, target: pathOf(tree, argument), certain: runsUnconditionally(call) });
}

function recordEnd(file: FileInProgress, call: Call): void {
  if (call.start < file.reach && runsUnconditionally(call)) file.reach = call.end;
}

function recordAlias(file: FileInProgress, { words }: Call): void {
  if (words.some((word) => GRAMMAR_ALIAS.test(textOf(file.tree.text, word)))) file.standard = false;
}

const IGNORED_WORDS = ['command', 'builtin', '-p', '--'];

/** Returns the FILE of `[command|builtin] . [--] FILE`. */
function sourcedWord({ text }: Tree, { words }: Call): Word | undefined {
  const rest = words.filter((word) => !IGNORED_WORDS.includes(textOf(text, word)));
  const name = rest[0] && decodeWord(text, rest[0]).text;
  return name === '.' || name === 'source' ? rest[1] : undefined;
}

/** Turns a `LimitError` into an error that names the file. Returns any other error unchanged. */
export function withFileName(error: unknown, { path }: Source): unknown {
  return error instanceof LimitError
    ? new RefusedError(`${path}: ${error.message}, the most that chainlint checks`)
    : error;
}
