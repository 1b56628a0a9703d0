/** Where a function is called from. */
import { type Decoded, HOLE, verbatim } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import { parse } from '../../syntax/parse.js';
import { holding } from '../../syntax/search.js';
import type { Call, Span, Tree } from '../../syntax/tree.js';
import type { Site } from './reported.js';

export interface Caller {
  readonly site: Site;
  readonly call: Call;
}

/** A file's own code, or a body. It is parsed when a name in it is asked for. */
interface Unit {
  readonly decoded: Decoded;
  parsed?: { tree: Tree; calls: ReadonlyMap<number, Call>; declared: ReadonlySet<number> };
}

interface Index {
  readonly mentions: Map<string, { unit: Unit; at: number }[]>;
  /** The start of each name that an expansion completes, as `check_$kind`. */
  readonly stems: string[];
}

const indexes = new WeakMap<ParsedFile, Index>();

/** Undefined if the name is also put to some other use, as in `test_must_fail name`, or may be called out of sight. */
export function callersOf({ file: own, scope }: Site, name: string): Caller[] | undefined {
  const callers: Caller[] = [];
  // While a file is being mended, the scope holds it as it was.
  const others = scope.members.map(({ file }) => file).filter(({ source }) => source.path !== own.source.path);
  for (const file of [own, ...others]) {
    const { mentions, stems } = indexOf(file);
    if (stems.some((stem) => name.startsWith(stem))) return undefined;
    for (const { unit, at } of mentions.get(name) ?? []) {
      const { tree, calls, declared } = (unit.parsed ??= parsedOf(parse(unit.decoded.text)));
      const call = calls.get(at);
      if (call) callers.push({ site: { tree, decoded: unit.decoded, file, scope }, call });
      else if (!declared.has(at) && !holds(tree.comments, at)) return undefined;
    }
  }
  const isScript = own.source.path === scope.script.source.path && own.definitions.length > 0;
  return callers.length > 0 || isScript ? callers : undefined;
}

function parsedOf(tree: Tree): NonNullable<Unit['parsed']> {
  const calls = new Map(tree.calls.map((call) => [call.words[0]?.start ?? -1, call]));
  return { tree, calls, declared: new Set(tree.functions.map(({ name }) => name.start)) };
}

function holds(spans: readonly Span[], at: number): boolean {
  return holding(spans, at) !== undefined;
}

function indexOf(file: ParsedFile): Index {
  const known = indexes.get(file);
  if (known) return known;
  const { tree, definitions } = file;
  const index: Index = { mentions: new Map(), stems: [] };
  const add = (unit: Unit, skipped: readonly Span[]): void => {
    const { text } = unit.decoded;
    for (const { 0: word, index: at } of text.matchAll(/(?<![\w$/.:-])[a-zA-Z_][\w.:-]*/g)) {
      if (holds(skipped, at)) continue;
      const mentions = index.mentions.get(word) ?? [];
      index.mentions.set(word, mentions);
      mentions.push({ unit, at });
      if (word.endsWith('_') && ['$', HOLE].includes(text.charAt(at + word.length)) && word !== 'test_')
        index.stems.push(word);
    }
  };
  const texts = definitions.flatMap(({ title, body }) => [title, body]).sort((a, b) => a.start - b.start);
  const description = /^test_description=(?:'[^']*'|"[^"]*")/m.exec(tree.text);
  const described = description ? [{ start: description.index, end: description.index + description[0].length }] : [];
  const whole = verbatim(tree.text, { start: 0, end: tree.text.length });
  // A body's own expansions run in the script's shell.
  const quoted = texts.flatMap(({ pieces }) => pieces.filter(({ kind }) => kind !== 'hole'));
  add(
    { decoded: whole, parsed: parsedOf(tree) },
    [...described, ...quoted].sort((a, b) => a.start - b.start),
  );
  for (const { body } of definitions) add({ decoded: body }, []);
  indexes.set(file, index);
  return index;
}
