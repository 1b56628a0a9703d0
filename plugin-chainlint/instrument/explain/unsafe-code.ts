/**
 * Finds bodies and functions that must not be instrumented, because any inserted command would change what they
 * see (`PIPESTATUS`, `$_`, a `DEBUG` trap) or could run out of descriptors (`ulimit`).
 */
import { fileEnablesOption } from '../../analysis/shell-options.js';
import { fact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import { lastUpTo } from '../../syntax/search.js';
import type { Tree } from '../../syntax/tree.js';

const UNSAFE = /PIPESTATUS|pipestatus|BASH_COMMAND|PPID|\$\{?[#!]?_(?!\w)|\b(?:ulimit|DEBUG|RETURN)\b/;
/** `DEBUG` and `RETURN` count only after a `trap` on their line. */
const UNSAFE_OR_NEWLINE = new RegExp(`${UNSAFE.source}|\\btrap\\b|\\n`, 'g');

/** What this analysis knows about one file. */
interface Facts {
  readonly tree: Tree;
  readonly pipefail: boolean;
  readonly aliased: boolean;
  readonly unsafeNames: readonly string[];
  /** For each name, the functions that mention it. */
  callers: Map<string, string[]> | undefined;
}

export class UnsafeCode {
  readonly pipefail: boolean;
  private readonly files: Facts[];
  /** Whether an alias stands for a keyword or an operator, so that the syntax tree may be wrong. */
  readonly aliased: boolean;
  /** The functions that contain unsafe code or call one that does. */
  private readonly helpers = new Set<string>();

  constructor({ members }: Scope) {
    this.files = members.map(({ file }) => factsOf(file));
    this.pipefail = this.files.some(({ pipefail }) => pipefail);
    this.aliased = this.files.some(({ aliased }) => aliased);
    for (const { unsafeNames } of this.files) this.learn(unsafeNames);
  }

  /** The number of unsafe functions. It grows when a body defines one, and cached bodies are then out of date. */
  get known(): number {
    return this.helpers.size;
  }

  includesBody(body: Tree): boolean {
    if (!this.aliased && unsafeOffsets(body).length === 0 && !this.mentionsHelper(body.text)) return false;
    this.learn(body.functions.map(({ name }) => textOf(body.text, name)));
    return true;
  }

  includesFunction(name: string): boolean {
    return this.helpers.size > 0 && this.helpers.has(keyOf(name));
  }

  /** Adds a sourced file whose path was not known before the run. */
  add(file: ParsedFile): void {
    const facts = factsOf(file);
    this.files.push(facts);
    this.learn([...facts.unsafeNames, ...[...this.helpers].flatMap((name) => callersOf(name, facts))]);
  }

  private mentionsHelper(text: string): boolean {
    const { helpers } = this;
    // A substring search is much cheaper than splitting the text, and rarely finds anything.
    for (const helper of helpers) if (text.includes(helper)) return namesIn(text).some((name) => helpers.has(name));
    return false;
  }

  private learn(names: readonly string[]): void {
    const waiting = names.map(keyOf);
    for (let name = waiting.pop(); name !== undefined; name = waiting.pop()) {
      if (this.helpers.has(name)) continue;
      this.helpers.add(name);
      for (const file of this.files) for (const caller of callersOf(name, file)) waiting.push(caller);
    }
  }
}

const factsOf = fact((file: ParsedFile): Facts => {
  const { tree, standard } = file;
  return {
    tree,
    pipefail: fileEnablesOption(file, 'pipefail'),
    aliased: !standard && tree.calls.some((call) => nameOf(tree.text, call) === 'alias'),
    unsafeNames: unsafeFunctions(tree),
    callers: undefined,
  };
});

function callersOf(name: string, file: Facts): readonly string[] {
  if (!file.callers && file.tree.text.includes(name)) file.callers = callersIn(file.tree);
  return file.callers?.get(name) ?? [];
}

/** Returns the words of a text. The empty name is always included: it stands for names with no letter or digit. */
function namesIn(text: string): string[] {
  return ['', ...(text.match(/[\w-]+/g) ?? [])];
}

/** Returns the longest word in a name such as `lib::open.all`. Every mention of the name contains that word. */
function keyOf(name: string): string {
  return namesIn(name).reduce((longest, piece) => (piece.length >= longest.length ? piece : longest), '');
}

function callersIn({ text, functions }: Tree): Map<string, string[]> {
  const callers = new Map<string, string[]>();
  for (const { name, body } of functions) {
    const caller = keyOf(textOf(text, name));
    for (const mentioned of new Set(namesIn(textOf(text, body)))) {
      const known = callers.get(mentioned);
      if (known) known.push(caller);
      else callers.set(mentioned, [caller]);
    }
  }
  return callers;
}

function unsafeFunctions(tree: Tree): string[] {
  const unsafe = tree.functions.length > 0 ? unsafeOffsets(tree) : [];
  return tree.functions
    .filter(({ start, end }) => (unsafe[lastUpTo(unsafe, end - 1, (at) => at)] ?? -1) >= start)
    .map(({ name }) => textOf(tree.text, name));
}

/** Returns the offsets of unsafe code, in order. A quoted `$_`, as in Perl code, does not count. */
function unsafeOffsets(tree: Tree): number[] {
  const { text } = tree;
  if (!UNSAFE.test(text)) return [];
  const unsafe: number[] = [];
  let trapped = false;
  let isText: ((at: number) => boolean) | undefined;
  for (const { 0: found, index } of text.matchAll(UNSAFE_OR_NEWLINE)) {
    if (found === 'trap' || found === '\n') trapped = found === 'trap';
    else if (found === 'DEBUG' || found === 'RETURN') {
      if (trapped) unsafe.push(index);
    } else if (!found.startsWith('$') || !(isText ??= textIn(tree))(index)) unsafe.push(index);
  }
  return unsafe;
}

/** Returns a test for whether the text at an offset is quoted and never evaluated. */
function textIn({ text, calls, heredocs, comments }: Tree): (at: number) => boolean {
  const [QUOTED, EVALUATED] = [1, 2];
  const kinds = new Uint8Array(text.length);
  // In reverse order, a call comes before the calls nested in it.
  for (const call of calls.toReversed()) {
    const evaluates = ['eval', 'trap', 'alias'].includes(nameOf(text, call));
    kinds.fill(evaluates ? EVALUATED : 0, call.start, call.end);
    if (evaluates) continue;
    for (const { parts } of call.words)
      for (const { kind, start, end } of parts) if (kind === 'single') kinds.fill(QUOTED, start, end);
  }
  for (const { start, end } of [...heredocs.filter(({ quoted }) => quoted).map(({ content }) => content), ...comments])
    if (kinds[start] !== EVALUATED) kinds.fill(QUOTED, start, end);
  return (at) => kinds[at] === QUOTED || (kinds[at] !== EVALUATED && text[at - 1] === '\\' && text[at - 2] !== '\\');
}
