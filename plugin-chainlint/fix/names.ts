/** Names for the files and variables that a fix brings in. */
import type { ParsedFile } from '../definitions/file.js';
import type { Code } from '../rules/rule.js';
import { textOf } from '../syntax/queries.js';

/** The free names of one stem that have been found so far, and the number to try next. */
interface Supply {
  readonly taken: ReadonlySet<string>;
  readonly free: string[];
  next: number;
}

const suppliesByFile = new WeakMap<ParsedFile, Map<string, Supply>>();

/** The first of `stem`, `stem2` and so on that neither the script nor a file it sources mentions, after `skip` such. */
export function freeName({ file, scope }: Code, stem: string, skip: number): string {
  const supplies = suppliesByFile.get(file) ?? new Map<string, Supply>();
  const supply = supplies.get(stem) ?? {
    taken: mentions([file, ...scope.members.map((member) => member.file)], stem),
    free: [],
    next: 1,
  };
  suppliesByFile.set(file, supplies.set(stem, supply));
  for (; ; supply.next++) {
    const known = supply.free[skip];
    if (known) return known;
    const name = supply.next === 1 ? stem : `${stem}${supply.next}`;
    if (!supply.taken.has(name)) supply.free.push(name);
  }
}

/** In any case, since some file systems do not tell `out` from `OUT`. */
function mentions(files: readonly ParsedFile[], stem: string): Set<string> {
  const numbered = new RegExp(`\\b${stem}\\d*\\b`, 'gi');
  return new Set(files.flatMap(({ source }) => source.text.match(numbered) ?? []).map((name) => name.toLowerCase()));
}

const LOOKS_ROUND = [
  // Commands that list a directory, or act on all that it holds.
  /(?<![\w$-])(?:ls|find|status|clean|stash|rmdir|tar|test_dir_is_empty)(?![\w=-])/,
  /--(?:others|untracked|no-index)|\bls-files\b.*\s-\w*[ok]|\badd\b.*\s(?:\.|-A|--all)(?![^\s;)])/,
  // A glob that matches any name.
  /\S[ \t]+\*(?![^\s;])/,
  // A directory that takes no new file.
  /\bchmod\b.*\s\.(?!\S)/,
];

const roomByFile = new WeakMap<ParsedFile, boolean>();

/** Titles and comments may say anything. */
function codeOf({ definitions, tree }: ParsedFile): string[] {
  return [...definitions.map(({ body }) => body.text), ...tree.functions.map((each) => textOf(tree.text, each))];
}

/** Whether one more file in the working directory would go unnoticed, for all that the script shows. */
export function hasRoomForFile({ file, scope }: Code): boolean {
  return [file, scope.script].every((each) => {
    const room = roomByFile.get(each) ?? !codeOf(each).some((text) => LOOKS_ROUND.some((sign) => sign.test(text)));
    roomByFile.set(each, room);
    return room;
  });
}
