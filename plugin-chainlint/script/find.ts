/** Recognises test definitions, and decodes their arguments. */
import { asBytes, type ByteString } from '../../runner/text/bytes.js';
import { textOf } from '../syntax/queries.js';
import type { Call, Heredoc, Span, Tree, Word } from '../syntax/tree.js';
import { type ArgumentError, argumentErrorOf } from './arguments.js';
import { decodeHeredoc, decodeWord } from './decode.js';
import { type Decoded, HOLE, verbatim } from './decoded.js';
import { endsAtLineStart, findStrayQuote, type StrayQuote } from './quotes.js';

export const TEST_FUNCTIONS: readonly string[] = ['test_expect_success', 'test_expect_failure', 'test_expect_unstable'];

/** The prerequisite that turns off all checks for one test. */
export const OPT_OUT = 'NO_CHAIN_LINT';
const OPTS_OUT = new RegExp(`(?:^|[, ])${OPT_OUT}(?:$|[, ])`);

/** One call of a test function. Its span runs from the function's name to the end of its body. */
export interface TestDefinition extends Span {
  /** Whether it calls a wrapper, which may add text to the title and the body before it passes them on. */
  readonly wrapped: boolean;
  readonly call: Call;
  readonly prerequisites: Decoded | undefined;
  /** Whether it has the prerequisite `NO_CHAIN_LINT`, which turns off all checks. */
  readonly unchecked: boolean;
  readonly title: Decoded;
  readonly body: Decoded;
  /**
   * What is wrong with the number or the order of the arguments. If this is set, `title` and `body` are best guesses.
   */
  readonly argumentError?: ArgumentError | undefined;
  /** A quote that ends the title or the body too early. */
  readonly strayQuote?: StrayQuote | undefined;
  /** For a call with either of those errors, each title and body that the shell may report for the test. */
  readonly announced?: readonly { readonly title: string; readonly body: string }[];
}

/** Returns the definition for a call of a test function or of a wrapper, or undefined if it has no title and body. */
export function definitionOf(tree: Tree, call: Call, wrapped: boolean): TestDefinition | undefined {
  const { text } = tree;
  const { words } = call;
  if (!hasUsualArguments(text, words)) {
    const argumentError = argumentErrorOf(text, call);
    const strayQuote = findStrayQuote(
      tree,
      call,
      argumentError?.kind === 'too-many' || argumentError?.kind === 'title-first',
    );
    if (argumentError || strayQuote) return miscalled(text, call, { wrapped, argumentError, strayQuote });
  }
  const bodyIndex = words.length - 1;
  const name = words[0];
  const title = words[bodyIndex - 1];
  const word = words[bodyIndex];
  if (bodyIndex < 2 || !name || !title || !word) return undefined;
  let body = decodeWord(text, word);
  if (body.text === '-') {
    const heredoc = standardInput(text, call);
    body = heredoc ? decodeHeredoc(text, heredoc) : unknown(body);
  }
  const listed = bodyIndex > 2 ? words[bodyIndex - 2] : undefined;
  const prerequisites = listed && decodeWord(text, listed);
  const unchecked = prerequisites !== undefined && OPTS_OUT.test(prerequisites.text);
  return {
    start: name.start,
    end: Math.max(call.end, body.end),
    wrapped,
    call,
    prerequisites,
    unchecked,
    title: decodeWord(text, title),
    body,
  };
}

/**
 * Returns whether a call has the usual form: optional prerequisites, a quoted title, and a quoted body on lines of its
 * own. Such a call needs no further checks.
 */
function hasUsualArguments(text: ByteString, words: readonly Word[]): boolean {
  const count = words.length - 1;
  if (count !== 2 && (count !== 3 || words[1]?.parts.length !== 0)) return false;
  const title = words[count - 1];
  const body = words[count];
  if (!title || !body || !isOneQuote(title) || !isOneQuote(body)) return false;
  return text[title.start + 1] !== '\n' && text[body.start + 1] === '\n' && startsLine(text, body.end - 1);
}

/** Returns whether only indentation comes before an offset on its line. */
function startsLine(text: string, at: number): boolean {
  return text[at - 1] === '\n' || endsAtLineStart(text.slice(0, at));
}

function isOneQuote({ start, end, parts }: Word): boolean {
  const part = parts[0];
  return (part?.kind === 'single' || part?.kind === 'double') && part.start === start && part.end === end;
}

/** Builds the definition for a call that has wrong arguments or a stray quote. */
function miscalled(
  text: ByteString,
  call: Call,
  errors: Pick<TestDefinition, 'wrapped' | 'argumentError' | 'strayQuote'>,
): TestDefinition {
  const { words, end } = call;
  const { strayQuote, argumentError } = errors;
  const decoded = (index: number): Decoded => {
    const word = words[index];
    return word ? decodeWord(text, word) : verbatim(text, { start: end, end });
  };
  const count = words.length - 1;
  const hasPrerequisites =
    count > 2 && argumentError?.kind !== 'title-first' && /^[A-Z!\0][\w,!\0]*$/.test(decoded(1).text);
  const titleIndex = Math.max(hasPrerequisites ? 2 : 1, (strayQuote?.index ?? 0) - 1);
  const title = decoded(titleIndex);
  const start = words[0]?.start ?? end;
  // Treat the rest of the call as the body, so that a report shows it.
  const lineEnd = text.indexOf('\n', end);
  const rest = {
    start: strayQuote && strayQuote.index > titleIndex ? decoded(strayQuote.index).start : start,
    end: lineEnd < 0 ? text.length : lineEnd,
  };
  // With the wrong number of arguments, the shell reports the first argument as the title.
  const announced = [{ title: decoded(1).text, body: '' }];
  const last = decoded(count).text;
  if (count === 2 || count === 3) announced.push({ title: decoded(count - 1).text, body: last });
  const beforeBraces = asBytes(last.slice(0, Math.max(0, last.indexOf('{'))) + HOLE);
  if (strayQuote?.byBraces) announced.push({ title: beforeBraces, body: beforeBraces });
  const body = strayQuote || count < 2 ? unknown(rest) : decoded(count);
  return {
    start,
    end: Math.max(end, body.end),
    call,
    prerequisites: undefined,
    unchecked: false,
    title,
    body,
    announced,
    ...errors,
  };
}

function standardInput(text: ByteString, { redirects }: Call): Heredoc | undefined {
  return redirects.findLast(({ start, operator }) => /^0?</.test(text.slice(start, operator.end)))?.heredoc;
}

/** Returns a body whose text is unknown, because it comes from a file or a pipe, or because its end is unclear. */
function unknown({ start, end }: Span): Decoded {
  return { start, end, text: HOLE, pieces: [{ kind: 'hole', at: 0, start, end, quoting: 'none' }] };
}

/** Returns a test's title without its quotes. Expansions are left as they are written. */
export function titleOf(file: ByteString, { title }: TestDefinition): ByteString {
  if (!title.text.includes(HOLE)) return title.text;
  const pieces = title.pieces.map((piece, index) =>
    piece.kind === 'hole' ? textOf(file, piece) : title.text.slice(piece.at, title.pieces[index + 1]?.at),
  );
  return asBytes(pieces.join(''));
}
