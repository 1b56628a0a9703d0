import { innerInvocation } from '../../analysis/commands/invocation.js';
import { comparedFiles } from '../../analysis/commands/operands.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { filesReadBy } from '../../analysis/files/access.js';
import { EXPECTED, OUTPUT_NAME } from '../../analysis/files/names.js';
import { modeOf } from '../../analysis/files/redirects.js';
import { unreadWrites } from '../../analysis/files/unread.js';
import { isNeverWritten, mayWriteAnyFileIn, negativeCheck } from '../../analysis/files/unwritten.js';
import { firstUseAfter, kindOfUse, knownUsesOf, type Use } from '../../analysis/files/uses.js';
import { infoOf } from '../../analysis/status/calls.js';
import { offsetBefore } from '../../script/decoded.js';
import { isTypoOf } from '../../script/typos.js';
import { literalOf } from '../../script/words.js';
import type { Call, Redirect, Word } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const messageFor = (written: string, read: string): Message => ({
  text: `'${written}' is written, but '${read}' is read`,
  advice: `nothing reads '${written}', and the check uses a file that this test did not write; use the same name for both`,
});

const PLAIN_NAME = /^\w[\w.-]*$/;
/** A longer body is not checked, because each check is compared with each write before it. */
const MAX_CALLS = 1000;

export const misspeltFile: Rule = {
  name: 'misspelt-file',
  level: 'warn',
  summary: 'A test writes a file that nothing reads, and then checks a file whose name is one typo away.',
  commands: commandsWhere(
    ({ operands, status }) =>
      operands === 'compare' || operands === 'search' || (operands === 'read' && status === 'assertion'),
  ),
  checkCall(code, call) {
    const { words } = call;
    if (!code.definition || code.tree.calls.length > MAX_CALLS) return;
    // These commands take their files last. In a search, a quoted word before the last one is usually the pattern.
    const [first, last] = [words[words.length - 2], words[words.length - 1]];
    if (first && words.length > 2 && (first.parts.length === 0 || infoOf(code.tree.text, call).operands === 'compare'))
      checkWord(code, call, first);
    if (last) checkWord(code, call, last);
  },
};

function checkWord(code: Code, call: Call, word: Word): void {
  const { text } = code.tree;
  const read = literalOf(text, word);
  if (!read) return;
  // Nearly always, the name's first appearance in the test is a redirection to it.
  const first = text.indexOf(read);
  if ((text[first - 1] === '>' && text[first + read.length] === ' ') || !PLAIN_NAME.test(read)) return;
  code.tree.redirected.forEach(({ end, redirects }) => {
    if (end <= call.start) redirects.forEach((redirect) => checkWrite(code, redirect, end, { call, word, name: read }));
  });
}

/** A word that may name a file which its call reads. */
interface Read {
  readonly call: Call;
  readonly word: Word;
  readonly name: string;
}

/** `end` is the end of the command that has the redirection. */
function checkWrite(code: Code, redirect: Redirect, end: number, read: Read): void {
  const { text } = code.tree;
  const written = literalOf(text, redirect.target);
  if (!written || !isTypoOf(written, read.name) || !['overwrite', 'append'].includes(modeOf(text, redirect))) return;
  if (!mayComeFromProgram(code, end, read) && isFirstUse(code, read) && isUnread(code, redirect, written))
    code.report({ start: redirect.start, end: redirect.end, message: messageFor(written, read.name) });
}

/** Returns whether a program that runs after the offset `from` may create the file, as one makes `a.css` from `a.scss`. */
function mayComeFromProgram({ tree }: Code, from: number, { call, word, name }: Read): boolean {
  const isExpectation = EXPECTED.pattern.test(name) || comparedFiles(innerInvocation(tree.text, call))?.[0] === word;
  return !isExpectation && !OUTPUT_NAME.test(name) && mayWriteAnyFileIn(tree, from, call.start);
}

/** Returns whether the call reads the file, and is the first command of the test to use it. */
function isFirstUse(code: Code, { call, word, name }: Read): boolean {
  const { tree, decoded, definition } = code;
  if (!definition) return false;
  if (!filesReadBy(tree.text, call, innerInvocation(tree.text, call)).includes(word)) return false;
  const uses = knownUsesOf(code, name);
  const earlier = uses?.slice(
    firstUseAfter(uses, definition.start),
    firstUseAfter(uses, offsetBefore(decoded, call.start).offset),
  );
  if (!earlier || earlier.some((use) => isReadOrWrite(code, use))) return false;
  // unwritten-file reports this.
  return !(negativeCheck(tree.text, call) && isNeverWritten(code, call, word, name));
}

/** Returns whether nothing uses a file after a write, until a later test overwrites it. */
function isUnread(code: Code, { target }: Redirect, written: string): boolean {
  const { decoded, file, definition } = code;
  const uses = PLAIN_NAME.test(written) ? knownUsesOf(code, written) : undefined;
  if (!uses || !definition) return false;
  const count = firstUseAfter(uses, offsetBefore(decoded, target.end - 1).offset);
  // A program that has been given the name may read the file at any time, as `git commit -a` does.
  if (uses.slice(0, count).some((use) => kindOfUse(file, use) === 'unknown')) return false;
  const next = uses.slice(count).find((use) => isReadOrWrite(code, use));
  if (next && (next.at < definition.end || kindOfUse(file, next) !== 'overwrite')) return false;
  // unread-expectation reports this.
  return !unreadWrites(code, EXPECTED).some(({ redirect }) => redirect.target === target);
}

function isReadOrWrite({ file }: Code, use: Use): boolean {
  const kind = kindOfUse(file, use);
  return kind !== undefined && kind !== 'remove' && kind !== 'text';
}
