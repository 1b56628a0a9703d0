/** The expected and actual files that a body writes and nothing reads. */
import { BUILT_IN_FUNCTIONS } from '../../script/built-in.js';
import { placeBefore } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import { firstAfter, type Use, usesIf } from './uses.js';
import type { TestDefinition } from '../../script/find.js';
import { holdingFunction } from '../../script/helpers.js';
import { definitionAt, lineBefore } from '../../script/mentions.js';
import { findFunction, type Scope } from '../../script/scope.js';
import { literalOf, matcherOf } from '../../script/words.js';
import { Char, Class, classes } from '../../syntax/characters.js';
import { parse } from '../../syntax/parse.js';
import { isWithin, nameOf, textOf } from '../../syntax/queries.js';
import { lastStarted, lastUpTo } from '../../syntax/search.js';
import type { Call, Compound, List, Redirect, Span, Tree, Word } from '../../syntax/tree.js';
import type { Code } from '../../lint/rules/rule.js';
import { COMPARERS } from '../commands/comparisons.js';

export interface Write {
  readonly command: Call | Compound;
  readonly list: List;
  readonly redirect: Redirect;
  readonly path: string;
  /** The last part of the path. */
  readonly name: string;
}

export interface Kind {
  /** Part of every name, for a search, which is quickest from a rare letter. */
  readonly stem: string;
  readonly names: RegExp;
}

export const EXPECTED: Kind = {
  stem: 'xp',
  names: /^expect(?:ed)?(?:[\d._-][\w.-]*)?$|^[\w.-]+[._-]expect(?:ed)?$|^(?:[\w.-]+\.)?exp$/,
};
export const ACTUAL: Kind = {
  stem: 'ual',
  names: /^actual(?:[\d._-][\w.-]*)?$|^[\w.-]+[._-]actual$/,
};

const NONE: readonly Write[] = [];

export function unreadWrites(code: Code, kind: Kind): readonly Write[] {
  const { tree } = code;
  if (code.file !== code.scope.script) return NONE;
  const { text } = tree;
  let writes: Write[] | undefined;
  // By the text first, which settles most bodies without a look at their commands.
  const { stem } = kind;
  for (let at = text.indexOf(stem); at >= 0; at = text.indexOf(stem, at + 1)) {
    const start = targetStart(text, at);
    if (start < 0) continue;
    while (at < text.length && !((classes[text.charCodeAt(at)] ?? 0) & Class.Delimiter)) at++;
    const write = isReadSoon(tree, text.slice(start, at), at) ? undefined : writeAt(tree, start, kind);
    if (write && isUnread(code, write)) (writes ??= []).push(write);
  }
  return writes ?? NONE;
}

/** Those that a script makes at its top level, for the tests that follow. */
export function unreadWritesBetweenTests(code: Code, kind: Kind): Write[] {
  const { tree, file, scope } = code;
  if (file !== scope.script) return [];
  const { text, root } = tree;
  const writes: Write[] = [];
  for (let index = 0; index < root.pipelines.length; index++) {
    const command = root.pipelines[index]?.commands[0];
    if (command?.kind !== 'call' || command.redirects.length === 0 || command.start >= file.reach) continue;
    for (const { target } of command.redirects) {
      const written = textOf(text, target);
      if (!written.includes(kind.stem) || isNamedNext(text, written, target.end)) continue;
      const write = targetStart(text, target.start) < 0 ? undefined : writeAt(tree, target.start, kind);
      if (write && isUnreadByTests(code, write)) writes.push(write);
    }
  }
  return writes;
}

/** Whether the next mention is anything but another write. */
function isNamedNext(text: string, name: string, end: number): boolean {
  const rest = text.slice(end, end + FAR);
  const next = nextMention(rest, name);
  return next >= 0 && !rest.endsWith('>', next) && !rest.endsWith('> ', next);
}

function isUnreadByTests(code: Code, write: Write): boolean {
  const { file, scope } = code;
  const at = write.redirect.target.end - 1;
  const next = file.definitions[lastStarted(file.definitions, at) + 1];
  if (!next || isPlainlyRead(scope, write.name, at + 1)) return false;
  // The script may change its directory between any two tests.
  if (lastMoveIn(file.tree) > at) return false;
  const writer = { start: at, end: at, list: file.tree.root, text: '' };
  return goesUnused(code, writer, write, at) && !isReadUnnamed(parse(next.body.text.slice(0, SOON)), 0, scope, write);
}

const lastMoves = new WeakMap<Tree, number>();

function lastMoveIn(tree: Tree): number {
  const at =
    lastMoves.get(tree) ??
    tree.calls.findLast((call) => !call.list.parent && nameOf(tree.text, call) === 'cd')?.start ??
    -1;
  lastMoves.set(tree, at);
  return at;
}

/** The start of the word that holds `at`, if a `>` stands before it; or else -1. */
function targetStart(text: string, at: number): number {
  const limit = Math.max(0, at - MAX_PATH);
  let start = at;
  while (start > limit && !((classes[text.charCodeAt(start - 1)] ?? 0) & Class.Delimiter)) start--;
  let before = start - 1;
  while (before > limit && text.charCodeAt(before) === Char.Space) before--;
  return before >= 0 && text.charCodeAt(before) === Char.Greater ? start : -1;
}

/** Most are a call's, and need no look at the whole tree. */
function redirectAt(tree: Tree, start: number): Pick<Write, 'command' | 'list' | 'redirect'> | undefined {
  const { calls } = tree;
  const call = calls[lastUpTo(calls, start, ({ end }) => end) + 1];
  const redirect = call?.redirects.slice(0, MAX_USES).find(({ target }) => target.start === start);
  return call && redirect ? { command: call, list: call.list, redirect } : redirectsOf(tree).get(start);
}

const redirectsByTree = new WeakMap<Tree, Map<number, Pick<Write, 'command' | 'list' | 'redirect'>>>();

/** By where their targets start. */
function redirectsOf(tree: Tree): Map<number, Pick<Write, 'command' | 'list' | 'redirect'>> {
  let redirects = redirectsByTree.get(tree);
  if (redirects) return redirects;
  redirectsByTree.set(tree, (redirects = new Map()));
  for (const list of tree.lists)
    for (const { commands } of list.pipelines)
      for (const command of commands)
        if (command.kind !== 'function')
          for (const redirect of command.redirects) redirects.set(redirect.target.start, { command, list, redirect });
  return redirects;
}

function writeAt(tree: Tree, start: number, { names }: Kind): Write | undefined {
  const { text } = tree;
  const found = redirectAt(tree, start);
  const path = found && literalOf(text, found.redirect.target);
  const name = path?.slice(path.lastIndexOf('/') + 1);
  if (!found || !path || !name || !names.test(name)) return undefined;
  const { command, list, redirect } = found;
  return command.kind === 'call' && onlyEmpties(text, command, name)
    ? undefined
    : { command, list, redirect, path, name };
}

/** Such a write clears the way for another, which may never come. */
function onlyEmpties(text: string, call: Call, name: string): boolean {
  return (
    ['', ':', 'true'].includes(nameOf(text, call)) &&
    (name.includes('actual') || text.slice(call.end, call.end + SOON).includes(name))
  );
}

/** How far the text is searched before the script's index is asked. */
const SOON = 2000;
const FAR = 20_000;
const MAX_PATH = 200;

/** Settles most writes at little cost: the file is the next to be named, and not after a `>` of its own. */
function isReadSoon({ text, comments }: Tree, name: string, end: number): boolean {
  const next = (text.length - end > SOON ? text.slice(0, end + SOON) : text).indexOf(name, end);
  if (next < 0 || text.charCodeAt(next + name.length) > Char.Space) return false;
  if (comments.length > 0 && lineBefore(text, next).includes('#')) return false;
  const first = text.charCodeAt(next - 2);
  const second = text.charCodeAt(next - 1);
  // `rm` and `rm -f` end in these.
  if (text[next - 2] === 'm' || text[next - 2] === 'f') return false;
  return first === Char.Greater ? second === Char.Greater : second === Char.Space || second === Char.Less;
}

function isUnread(code: Code, write: Write): boolean {
  const { tree, decoded, definition, scope } = code;
  if (!definition || definition.wrapped || holdingFunction(tree, write.command.start)) return false;
  const at = placeBefore(decoded, write.redirect.target.end - 1).offset;
  if (isPlainlyRead(scope, write.name, at + 1) || isReadUnnamed(tree, write.redirect.end, scope, write)) return false;
  const writer = {
    start: definition.start,
    end: definition.end,
    list: definition.call.list,
    text: definition.body.text,
  };
  return goesUnused(code, writer, write, at);
}

const READS = /^[^#']*(?:cmp\w* (?:\S+ )?|>> ?|\s< ?|\b(?:cat|sort|sed|cp|mv|grep) [^&>]*)$/;
/** How many calls deep a helper's mention of the name is looked for. */
const MAX_CALLS = 2;

/** Looks at the text from `offset` up to the next mention, which spares most scripts a search of all that they source. */
function isPlainlyRead(scope: Scope, name: string, offset: number): boolean {
  const { tree } = scope.script;
  const text = tree.text.slice(offset, offset + FAR);
  const next = nextMention(text, name);
  if (next >= 0 && READS.test(lineBefore(text, next)) && !holdingFunction(tree, offset + next)) return true;
  const callsReader = (code: string, depth: number): boolean =>
    [...new Set(code.slice(0, SOON).match(/^[ \t]*[a-z]+_\w+/gm))].some((called) => {
      const found = findFunction(scope, called.trim());
      if (!found) return false;
      const body = textOf(found.tree.text, found.definition.body);
      const mention = nextMention(body, name);
      if (mention >= 0) return READS.test(lineBefore(body, mention));
      return depth < MAX_CALLS && found.tree === tree && callsReader(body, depth + 1);
    });
  return callsReader(next < 0 ? text : text.slice(0, next), 1);
}

function nextMention(text: string, name: string): number {
  let next = text.indexOf(name);
  while (next >= 0 && /[\w.-]/.test(text.charAt(next - 1) + text.charAt(next + name.length)))
    next = text.indexOf(name, next + 1);
  return next;
}

/** Whether the rest of the test may read it with its folder, by a glob, or by a checker whose code is out of sight. */
function isReadUnnamed(tree: Tree, from: number, scope: Scope, { path, name }: Write): boolean {
  const { text, calls } = tree;
  const folders = ['.', './', '-A', ...path.split('/').slice(0, -1)];
  const sweeps = (word: Word): boolean => {
    const written = textOf(text, word);
    if (/^[^"'$]*[*?][^"'$]*$/.test(written)) return matcherOf(written.replace(/.*\//, ''))(name);
    return folders.includes(written) || folders.includes(written.replace(/\/\.?$/, ''));
  };
  const first = lastUpTo(calls, from, ({ end }) => end) + 1;
  return calls.slice(first, first + MAX_USES).some((call) => {
    const called = nameOf(text, call);
    if (called === 'rm' || called === 'cd') return false;
    const isKnown = COMPARERS.includes(called) || BUILT_IN_FUNCTIONS.includes(called) || findFunction(scope, called);
    if (!isKnown && /check|cmp|compar|verif|assert/.test(called)) return true;
    return call.words.some((word, index) => index > 0 && sweeps(word) && !text.endsWith('-C ', word.start));
  });
}

/** How many uses are looked through before a write is given the benefit of the doubt. */
const MAX_USES = 1000;

/** The test that writes a file, or an empty span between tests. */
interface Writer extends Span {
  /** The script's list that it stands in. */
  readonly list: List;
  readonly text: string;
}

/** `at` is where the write is in the script. */
function goesUnused(code: Code, writer: Writer, write: Write, at: number): boolean {
  const uses = usesIf(code, write.name, (some) => noneReadsInTurn(some, code.file, writer, write, at));
  return uses !== undefined && !isReadOutOfTurn(code.file, uses);
}

function noneReadsInTurn(
  uses: readonly Use[],
  file: ParsedFile,
  writer: Writer,
  { list, path }: Write,
  at: number,
): boolean {
  const { text } = file.tree;
  // In a loop or a function, what stands before the write may run after it.
  const circles = isWithin(writer.list, 'loop') || holdingFunction(file.tree, at) !== undefined;
  const from = isWithin(list, 'loop') ? writer.start : at;
  let index = firstAfter(uses, from);
  const last = index + MAX_USES;
  for (let use; (use = uses[index]) && use.at < writer.end; index++) {
    if (use.kind === 'other' || index > last) return false;
    // The next `>>` answers for both.
    if (use.kind === 'append' && use.at > at) return false;
    if (use.kind === 'overwrite' && use.at > at && use.path === path && isStraight(text.slice(at, use.at))) return true;
  }
  if (holdingFunction(file.tree, at)) return false;
  if (circles) index = 0;
  const moves = (body: { text: string }): boolean => /\b(?:cd|pushd)\b/.test(body.text);
  for (let use; (use = uses[index]); index++) {
    if (use.kind === 'other' || use.kind === 'append' || index > last) return false;
    if (use.kind === 'remove') continue;
    const test = definitionAt(file, use.at);
    const always = test
      ? !test.prerequisites &&
        test.call.list === writer.list &&
        !moves(test.body) &&
        !BRANCHES.test(text.slice(test.title?.end ?? test.start, use.at))
      : alwaysRuns(file.tree, use.at);
    if (always && !circles && use.path === path && !moves(writer)) return true;
    while (test && index <= last && readsOwn(text, use, uses[index + 1], test)) index++;
  }
  return true;
}

const BRANCHES = /\b(?:if|case)\s|\|\|/;

/** Whether the script's command at `at` stands in no branch. */
function alwaysRuns({ root }: Tree, at: number): boolean {
  const index = lastStarted(root.pipelines, at);
  const before = root.pipelines[index - 1]?.operator;
  return root.pipelines[index]?.commands[0].kind === 'call' && before !== '&&' && before !== '||';
}

/** Whether a use in a test is sure to meet the file that `write` has just made there. */
function readsOwn(text: string, write: Use, use: Use | undefined, test: TestDefinition): boolean {
  if (!use || use.at >= test.end || use.kind === 'overwrite' || lineBefore(text, write.at).includes('||')) return false;
  return (use.path === '' || use.path === write.path) && isStraight(text.slice(write.at, use.at));
}

/** Whether the code between two places stays in one directory and on one branch. */
function isStraight(between: string): boolean {
  return (
    between.length < SOON &&
    !/\b(?:cd|pushd|popd|if|else|elif|fi|case|esac|done)\b|;;|\|\||^\s*\)|\) *&&/m.test(
      between.replace(/\$\([^()]*\)/g, ''),
    )
  );
}

const KEEPS =
  /=\S*$|\b(?:test_when_finished|test_atexit|trap|alias)\b|\b(?:for|ln|config|echo|printf|mkfifo)\b(?:[^&]*$|[^&"]*"(?:[^"]*"[^"]*")*[^"]*$)/;
const outOfTurn = new WeakMap<readonly Use[], boolean>();

/** Whether the name is kept for later: in a variable, a clean-up, a script that a test writes or a function that it defines. */
function isReadOutOfTurn(file: ParsedFile, uses: readonly Use[]): boolean {
  const { text } = file.tree;
  const deferred = new Map<TestDefinition | undefined, (at: number) => boolean>();
  const isKept = ({ at, kind, path }: Use): boolean => {
    if (kind !== 'other') return false;
    if (path && KEEPS.test(lineBefore(text, at))) return true;
    const test = definitionAt(file, at);
    const holds = deferred.get(test) ?? deferredIn(file, test);
    deferred.set(test, holds);
    return holds(at);
  };
  const answer = outOfTurn.get(uses) ?? uses.some(isKept);
  outOfTurn.set(uses, answer);
  return answer;
}

/** Tells the offsets in the file that lie in the here-docs and functions of a body, or in the here-docs of the file. */
function deferredIn(file: ParsedFile, test: TestDefinition | undefined): (at: number) => boolean {
  if (test && !/<<|\(\s*\)|function/.test(test.body.text)) return () => false;
  const { heredocs, functions } = test ? parse(test.body.text) : { heredocs: file.tree.heredocs, functions: [] };
  const inFile = (at: number): number => (test ? placeBefore(test.body, at).offset : at);
  const spans = [...heredocs.map(({ content }) => content), ...functions].map(({ start, end }) => ({
    start: inFile(start),
    end: inFile(end),
  }));
  return (at) => spans.some(({ start, end }) => start <= at && at < end);
}
