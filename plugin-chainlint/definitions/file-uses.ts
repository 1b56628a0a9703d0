/** Where a script uses a file that its tests write, in the order of its text. */
import { textOf } from '../syntax/queries.js';
import { lastUpTo } from '../syntax/search.js';
import type { ParsedFile } from './file.js';
import { holdingFunction } from './helpers.js';
import { definitionAt, lineBefore, mentionsOf } from './mentions.js';
import type { Scope } from './scope.js';
import { matcherOf } from './words.js';

export interface Use {
  readonly at: number;
  /** `other` is all that is not the target of `>`, `>>` or `rm`, and so may read the file or write it. */
  readonly kind: 'overwrite' | 'append' | 'remove' | 'other';
  /** As it is written there, less its quotes. Empty for the call of a helper that uses the file. */
  readonly path: string;
}

/** How far a word is followed. */
const MAX_WORD = 200;
const MESSAGE = /\b(?:echo|printf|say|say_color|error|die|BUG)\b(?:[^$`<|;]|\$[{\w])*$/;

/** The use that the text at `at` makes of a file, if the word there ends in a name that `fits`. */
export function useAt(text: string, at: number, fits: (name: string) => boolean): Use | undefined {
  const line = lineBefore(text, at);
  let start = line.length;
  while (start > 0 && !' \t<>|;&(=:,'.includes(line.charAt(start - 1))) start--;
  const head = line.slice(start);
  const tail = /^(?:\$\(|[^\s<>|;&)=:,`])*/.exec(text.slice(at, at + MAX_WORD))?.[0] ?? '';
  const word = (head + tail).replace(/["'\\]/g, '');
  // One of a list in braces.
  const path = word.includes('${') ? word : word.replace(/^\{|\}$/g, '');
  if (!fits(path.slice(path.lastIndexOf('/') + 1))) return undefined;
  const before = line.slice(0, line.length - head.length).trimEnd();
  if (/>\|?$/.test(before)) return { at, path, kind: before.endsWith('>>') ? 'append' : 'overwrite' };
  return { at, path, kind: /\brm(?:\s[^;&|]*)?$/.test(before) ? 'remove' : 'other' };
}

/** The two that nearly all uses are: `cmp NAME ` and ` >NAME `. */
function usualUse(text: string, at: number, path: string): Use | undefined {
  if (text[at + path.length] !== ' ') return undefined;
  if (text.endsWith('cmp ', at)) return { at, path, kind: 'other' };
  return text.endsWith(' >', at) ? { at, path, kind: 'overwrite' } : undefined;
}

/** A word such as `expect.$n` or `actual*`, which may name any of several files. */
interface Pattern {
  readonly file: ParsedFile;
  readonly matches: (name: string) => boolean;
  readonly at: number;
}

export class FileUses {
  private readonly scope: Scope;
  private readonly known = new Map<string, readonly Use[] | undefined>();
  private patterns: readonly Pattern[] | undefined;

  private constructor(scope: Scope) {
    this.scope = scope;
  }

  private static readonly byScope = new WeakMap<Scope, FileUses>();

  static in(scope: Scope): FileUses {
    const uses = FileUses.byScope.get(scope) ?? new FileUses(scope);
    FileUses.byScope.set(scope, uses);
    return uses;
  }

  /** A use inside a helper stands at each call of that helper. Undefined if a sourced file's own code uses it. */
  of(name: string): readonly Use[] | undefined {
    if (!this.known.has(name)) this.known.set(name, this.find(name));
    return this.known.get(name);
  }

  private find(name: string): Use[] | undefined {
    const { script, members } = this.scope;
    const uses: Use[] = [];
    const helpers = new Set<string>();
    let elsewhere = false;
    const add = (file: ParsedFile, use: Use): void => {
      const holder = holdingFunction(file.tree, use.at);
      if (holder) helpers.add(textOf(file.tree.text, holder.name));
      else if (file === script) uses.push(use);
      else elsewhere ||= definitionAt(file, use.at) !== undefined;
    };
    for (const { file } of members) for (const use of namedIn(file, name, file !== script)) add(file, use);
    for (const { file, at, matches } of (this.patterns ??= members.flatMap(({ file }) => patternsIn(file))))
      if (matches(name)) add(file, { at, kind: 'other', path: '' });
    for (const helper of helpers)
      for (const { file } of members)
        for (const at of mentionsOf(file, helper)) add(file, { at, kind: 'other', path: '' });
    return elsewhere ? undefined : uses.sort((a, b) => a.at - b.at);
  }
}

const usesByFile = new WeakMap<ParsedFile, Map<string, Use[]>>();

/** A library's messages are full of words such as "expected". */
function namedIn(file: ParsedFile, name: string, isSourced: boolean): Use[] {
  const { text } = file.tree;
  const known = usesByFile.get(file) ?? new Map<string, Use[]>();
  const uses =
    known.get(name) ??
    mentionsOf(file, name)
      .flatMap((at) => usualUse(text, at, name) ?? useAt(text, at, (found) => found === name) ?? [])
      .filter(({ at, kind }) => !isSourced || kind !== 'other' || !MESSAGE.test(lineBefore(text, at)));
  usesByFile.set(file, known.set(name, uses));
  return uses;
}

/** The index of the first use after `at`. */
export function firstAfter(uses: readonly Use[], at: number): number {
  return lastUpTo(uses, at, (use) => use.at) + 1;
}

const SCRATCH_PATTERN = /(?:expect(?:ed)?|actual|out|err)[\w."'-]*[$*?{]|[$*][\w{}"']*[._}-](?:expect|actual|out|err)/g;
const COMPARISON = /(?:cmp\w*|diff) ([^\n&|;<>$*?]{0,200}[$*?][^\n&|;<>]{0,200})/g;
/** With more of them, the rest are taken to name any file. */
const MAX_PATTERNS = 500;
const patternsByFile = new WeakMap<ParsedFile, Pattern[]>();

function patternsIn(file: ParsedFile): Pattern[] {
  let patterns = patternsByFile.get(file);
  if (patterns) return patterns;
  patternsByFile.set(file, (patterns = []));
  const { text } = file.tree;
  for (const { index: at } of text.matchAll(SCRATCH_PATTERN)) {
    const name = useAt(text, at, () => true)
      ?.path.replace(/\$?\{[^}]*\}?|\$\(.*|\$[\w@]+/g, '*')
      .replace(/.*\//, '');
    if (name && /\*|\?/.test(name) && /\w/.test(name) && patterns.length < MAX_PATTERNS)
      patterns.push({ file, at, matches: matcherOf(name) });
  }
  for (const { 1: operands = '', index: at } of text.matchAll(COMPARISON))
    for (const word of operands.split(/\s+/)) {
      const name = word
        .replace(/\$\{[^}]*\}|\$\d|\$\w+/g, '*')
        .replace(/["'\\]/g, '')
        .replace(/.*\//, '');
      // A lone variable holds a name that is spelt out somewhere.
      if (name !== '*' && /[*?]/.test(name) && patterns.length < MAX_PATTERNS)
        patterns.push({ file, at, matches: matcherOf(name) });
    }
  return patterns;
}
