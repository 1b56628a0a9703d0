/** Tells the bodies that could notice a mark, or starve it of descriptors. */
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import { lastUpTo } from '../../syntax/search.js';
import type { Tree } from '../../syntax/tree.js';

const HAZARD = /PIPESTATUS|pipestatus|BASH_COMMAND|PPID|\$\{?[#!]?_(?!\w)|\b(?:ulimit|DEBUG|RETURN)\b/;
/** `DEBUG` and `RETURN` count only after a `trap` on their line. */
const HAZARD_OR_NEWLINE = new RegExp(`${HAZARD.source}|\\btrap\\b|\\n`, 'g');

/** What one file holds. */
interface Facts {
  readonly tree: Tree;
  readonly pipefail: boolean;
  readonly aliased: boolean;
  readonly hazardous: readonly string[];
  /** For each name, the functions that mention it. */
  callers: Map<string, string[]> | undefined;
}

/** The scripts of a suite share their library. */
const factsByFile = new WeakMap<ParsedFile, Facts>();

export class Hazards {
  readonly pipefail: boolean;
  private readonly files: Facts[];
  /** An alias that stands for a keyword or an operator makes the tree a guess. */
  readonly aliased: boolean;
  /** The functions that hold a hazard, or call one that does. */
  private readonly helpers = new Set<string>();

  constructor({ members }: Scope) {
    this.files = members.map(({ file }) => factsOf(file));
    this.pipefail = this.files.some(({ pipefail }) => pipefail);
    this.aliased = this.files.some(({ aliased }) => aliased);
    for (const { hazardous } of this.files) this.learn(hazardous);
  }

  /** How many helpers are known. It grows when a body defines one, and earlier answers are then out of date. */
  get known(): number {
    return this.helpers.size;
  }

  threaten(body: Tree): boolean {
    if (!this.aliased && hazardsIn(body).length === 0 && !this.mentionsHelper(body.text)) return false;
    this.learn(body.functions.map(({ name }) => textOf(body.text, name)));
    return true;
  }

  threatenFunction(name: string): boolean {
    return this.helpers.size > 0 && this.helpers.has(keyOf(name));
  }

  /** Takes in a sourced file that could not be foreseen. */
  add(file: ParsedFile): void {
    const facts = factsOf(file);
    this.files.push(facts);
    this.learn([...facts.hazardous, ...[...this.helpers].flatMap((name) => callersOf(name, facts))]);
  }

  private mentionsHelper(text: string): boolean {
    const { helpers } = this;
    // To search is much cheaper than to split, and seldom finds anything.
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

function factsOf(file: ParsedFile): Facts {
  const { tree, standard } = file;
  const facts = factsByFile.get(file) ?? {
    tree,
    pipefail: tree.text.includes('pipefail'),
    aliased: !standard && tree.calls.some((call) => nameOf(tree.text, call) === 'alias'),
    hazardous: hazardousFunctions(tree),
    callers: undefined,
  };
  factsByFile.set(file, facts);
  return facts;
}

function callersOf(name: string, file: Facts): readonly string[] {
  if (!file.callers && file.tree.text.includes(name)) file.callers = callersIn(file.tree);
  return file.callers?.get(name) ?? [];
}

/** Any text is taken to hold the empty name, which stands for one with no letter or digit in it. */
function namesIn(text: string): string[] {
  return ['', ...(text.match(/[\w-]+/g) ?? [])];
}

/** A name such as `lib::open.all` goes by its longest piece, which every mention of it holds. */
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

function hazardousFunctions(tree: Tree): string[] {
  const hazards = tree.functions.length > 0 ? hazardsIn(tree) : [];
  return tree.functions
    .filter(({ start, end }) => (hazards[lastUpTo(hazards, end - 1, (at) => at)] ?? -1) >= start)
    .map(({ name }) => textOf(tree.text, name));
}

/** In order. Perl's `$_` is common in tests, and is mere text to the shell. */
function hazardsIn(tree: Tree): number[] {
  const { text } = tree;
  if (!HAZARD.test(text)) return [];
  const hazards: number[] = [];
  let trapped = false;
  let isText: ((at: number) => boolean) | undefined;
  for (const { 0: found, index } of text.matchAll(HAZARD_OR_NEWLINE)) {
    if (found === 'trap' || found === '\n') trapped = found === 'trap';
    else if (found === 'DEBUG' || found === 'RETURN') {
      if (trapped) hazards.push(index);
    } else if (!found.startsWith('$') || !(isText ??= textIn(tree))(index)) hazards.push(index);
  }
  return hazards;
}

/** Tells the offsets at which the shell expands nothing, now or later. */
function textIn({ text, calls, heredocs, comments }: Tree): (at: number) => boolean {
  const [QUOTED, EVALUATED] = [1, 2];
  const kinds = new Uint8Array(text.length);
  // Backwards, a call comes before those that it holds.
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
