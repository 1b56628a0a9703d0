/** Names for the files and variables that a fix brings in. */
import type { ParsedFile } from '../definitions/file.js';
import type { Code } from '../rules/rule.js';
import { textOf } from '../syntax/queries.js';

const mentionsByFile = new WeakMap<ParsedFile, Map<string, boolean>>();

/** In any case, since some file systems do not tell `out` from `OUT`. */
function mentions(file: ParsedFile, name: string): boolean {
  const known = mentionsByFile.get(file) ?? new Map<string, boolean>();
  const found = known.get(name) ?? new RegExp(`\\b${name}\\b`, 'i').test(file.source.text);
  mentionsByFile.set(file, known.set(name, found));
  return found;
}

/** The first of `stem`, `stem2` and so on that neither the script nor a file it sources mentions, after `skip` such. */
export function freeName({ file, scope }: Code, stem: string, skip: number): string {
  const files = [file, ...scope.members.map((member) => member.file)];
  for (let number = 1, left = skip; ; number++) {
    const name = number === 1 ? stem : `${stem}${number}`;
    if (!files.some((each) => mentions(each, name)) && left-- === 0) return name;
  }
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
