import { textOf } from '../syntax/queries.js';
import type { Call, Heredoc, Span, Tree, Word } from '../syntax/tree.js';
import { decodeHeredoc, decodeWord } from './decode.js';
import { type Decoded, HOLE } from './decoded.js';

export const TEST_FUNCTIONS: readonly string[] = ['test_expect_success', 'test_expect_failure', 'test_expect_unstable'];

/** One call of a test function. Its span runs from the function's name to the end of its body. */
export interface TestDefinition extends Span {
  /** A wrapper may add to the title and the body before it passes them on. */
  readonly wrapped: boolean;
  readonly title: Decoded;
  readonly body: Decoded;
}

/** The definition that `call` is, given that it calls a test function or a wrapper. */
export function definitionOf({ text }: Tree, call: Call, wrapped: boolean): TestDefinition | undefined {
  const { words } = call;
  // More than three arguments are sound only if the first ones expand to nothing; otherwise a stray quote has cut the body short.
  const bodyIndex = words.length > 4 && !words.slice(1, -3).every(mayVanish) ? 3 : words.length - 1;
  const [name] = words;
  const title = words[bodyIndex - 1];
  const word = words[bodyIndex];
  if (bodyIndex < 2 || !name || !title || !word) return undefined;
  let body = decodeWord(text, word);
  if (body.text === '-') {
    const heredoc = standardInput(text, call);
    body = heredoc ? decodeHeredoc(text, heredoc) : unknown(body);
  }
  return { start: name.start, end: Math.max(call.end, body.end), wrapped, title: decodeWord(text, title), body };
}

function mayVanish({ parts: [part], start, end }: Word): boolean {
  return part?.start === start && part.end === end && part.kind !== 'single';
}

function standardInput(text: string, { redirects }: Call): Heredoc | undefined {
  return redirects.findLast(({ start, operator }) => /^0?</.test(text.slice(start, operator.end)))?.heredoc;
}

/** A body that comes from a file or a pipe. */
function unknown({ start, end }: Span): Decoded {
  return { start, end, text: HOLE, pieces: [{ kind: 'hole', at: 0, start, end, quoting: 'none' }] };
}

/** Without its quotes, but with expansions as they are written. */
export function titleOf(file: string, { title }: TestDefinition): string {
  if (!title.text.includes(HOLE)) return title.text;
  return title.pieces
    .map((piece, index) =>
      piece.kind === 'hole' ? textOf(file, piece) : title.text.slice(piece.at, title.pieces[index + 1]?.at),
    )
    .join('');
}
