import { HOLE } from '../../script/decoded.js';
import { type ByteString, readable } from '../../../runner/text/bytes.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import type { ParseError } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';
import { isOpen } from './unclosed-heredoc.js';

const stops = 'the shell stops here, so what follows never runs';
const quote = (token: string): string => (token.includes("'") ? `"${token}"` : `'${token}'`);
const MESSAGES = {
  unexpected: (token: string): Message => ({
    text: `unexpected ${quote(token)}`,
    advice: `${stops}; remove or quote it, or supply what is missing before it`,
  }),
  unclosed: (token: string, wanted: string): Message => ({
    text: `${quote(token)} has no ${/^(?:then|do|in)$/.test(wanted) ? '' : 'closing '}${quote(wanted)}`,
    advice: `${stops}; add the ${quote(wanted)}${/^[a-z}]/.test(wanted) && wanted !== 'in' && token !== '${' ? " after a ';' or a newline" : ''}`,
  }),
  incomplete: (token: string, wanted: string): Message => ({
    text: `${quote(token)} lacks ${wanted}`,
    advice: `${stops}; add ${wanted}`,
  }),
};

export const syntaxError: Rule = {
  name: 'syntax-error',
  level: 'error',
  summary: 'No shell could parse this script or body.',
  skipsPlain: true,
  checkBody(code) {
    const { errors, calls, text } = code.tree;
    // An expansion in the position of a command may supply the missing syntax.
    if (errors.length > 0 && !calls.some((call) => nameOf(text, call) === HOLE)) check(code, Infinity);
  },
  checkFile: (code) => check(code, code.file.reach),
};

/** Reports only the first error, since later ones usually follow from it. */
function check(code: Code, reach: number): void {
  const { errors, heredocs, text } = code.tree;
  const [error] = errors;
  if (!error || error.start >= reach || !code.scope.members.every(({ file }) => file.standard)) return;
  if (error.kind === 'unclosed' && heredocs.some(isOpen)) return;
  code.report({ start: error.start, end: error.end, message: messageOf(text, error) });
}

function messageOf(text: ByteString, error: ParseError): Message {
  const token = readable(textOf(text, error)).replaceAll(HOLE, '$…').replace(/\s+/g, ' ').slice(0, 40).trim();
  return error.kind === 'unexpected' ? MESSAGES.unexpected(token) : MESSAGES[error.kind](token, error.wanted);
}
