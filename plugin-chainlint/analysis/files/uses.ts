/** Where a script uses a file that its tests write, in the order of its text. */
import { textOf } from '../../syntax/queries.js';
import { lastUpTo } from '../../syntax/search.js';
import type { ParsedFile } from '../../script/file.js';
import { holdingFunction } from '../../script/helpers.js';
import { definitionAt, lineBefore, mentionsOf } from '../../script/mentions.js';
import type { Scope } from '../../script/scope.js';
import { wholeScope } from '../../script/sight.js';
import { matcherOf } from '../../script/words.js';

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
  readonly matches: (name: string) => boolean;
  readonly at: number;
}

/**
 * A file's uses, if all are in sight and `claim` holds of them. More uses must only ever refute it, since it is first
 * put to those that the script spells out, which spares most scripts a search of all that they source.
 */
export function usesIf(
  code: { file: ParsedFile; scope: Scope },
  name: string,
  claim: (uses: readonly Use[]) => boolean,
): readonly Use[] | undefined {
  if (code.file !== code.scope.script || !claim(namedIn(code.file, name, false).outside)) return undefined;
  const scope = wholeScope(code);
  if (!scope) return undefined;
  const known = usesByScope.get(scope) ?? new Map<string, Use[] | undefined>();
  if (!known.has(name)) usesByScope.set(scope, known.set(name, usesIn(scope, name)));
  const uses = known.get(name);
  return uses && claim(uses) ? uses : undefined;
}

const usesByScope = new WeakMap<Scope, Map<string, Use[] | undefined>>();

/** A use inside a helper stands at each call of that helper. Undefined if a sourced file's own code uses it. */
function usesIn({ script, members }: Scope, name: string): Use[] | undefined {
  const uses: Use[] = [];
  const helpers = new Set<string>();
  let elsewhere = false;
  const add = (file: ParsedFile, use: Use): void => {
    const holder = holdingFunction(file.tree, use.at);
    if (holder) helpers.add(textOf(file.tree.text, holder.name));
    else if (file === script) uses.push(use);
    else elsewhere ||= definitionAt(file, use.at) !== undefined;
  };
  for (const { file } of members) for (const use of namedIn(file, name, file !== script).all) add(file, use);
  for (const { file } of members)
    for (const { at, matches } of patternsIn(file)) if (matches(name)) add(file, { at, path: '', kind: 'other' });
  for (const helper of helpers)
    for (const { file } of members)
      for (const at of mentionsOf(file, helper)) add(file, { at, path: '', kind: 'other' });
  return elsewhere ? undefined : uses.sort((a, b) => a.at - b.at);
}

/** The uses that spell out a name, and those of them that stand in no function. */
interface Named {
  readonly all: Use[];
  readonly outside: Use[];
}

const usesByFile = new WeakMap<ParsedFile, Map<string, Named>>();

function namedIn(file: ParsedFile, name: string, isSourced: boolean): Named {
  const { tree } = file;
  const { text } = tree;
  const known = usesByFile.get(file) ?? new Map<string, Named>();
  let named = known.get(name);
  if (named) return named;
  usesByFile.set(file, known.set(name, (named = { all: [], outside: [] })));
  for (const at of mentionsOf(file, name)) {
    const use = usualUse(text, at, name) ?? useAt(text, at, (found) => found === name);
    // A library's messages are full of words such as "expected".
    if (!use || (isSourced && use.kind === 'other' && MESSAGE.test(lineBefore(text, at)))) continue;
    named.all.push(use);
    if (!holdingFunction(tree, at)) named.outside.push(use);
  }
  return named;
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
      patterns.push({ at, matches: matcherOf(name) });
  }
  for (const { 1: operands = '', index: at } of text.matchAll(COMPARISON))
    for (const word of operands.split(/\s+/)) {
      const name = word
        .replace(/\$\{[^}]*\}|\$\d|\$\w+/g, '*')
        .replace(/["'\\]/g, '')
        .replace(/.*\//, '');
      // A lone variable holds a name that is spelt out somewhere.
      if (name !== '*' && /[*?]/.test(name) && patterns.length < MAX_PATTERNS)
        patterns.push({ at, matches: matcherOf(name) });
    }
  return patterns;
}
