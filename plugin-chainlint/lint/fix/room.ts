/** Whether one more file in the working directory would go unnoticed, for all that the script shows. */
import type { ParsedFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import { findFunction, type Scope } from '../../script/scope.js';
import { textOf } from '../../syntax/queries.js';
import type { Site } from './reported.js';

const LOOKS_ROUND = [
  // Commands that list a directory, or act on all that it holds.
  /(?<![\w$-])(?:ls|find|status|clean|stash|rmdir|tar|zip|cpio|pax|rsync|du|test_dir_is_empty)(?![\w=-])/,
  /(?:^|[;&|(])\s*(?:tree|dir)\s|\b(?:readdir|opendir|listdir|scandir|glob)\b/m,
  /--(?:others|untracked|no-index)|\bls-files\b.*\s-\w*[ok]|\badd\b.*\s(?:-A|--all)(?![^\s;)])/,
  /(?<!git )\b(?:[ef]?grep|diff|cp)(?:[ \t]+-\S+)*[ \t]+(?:-[a-zA-Z]*[rR]|--recursive)|\bcp -a/,
  // The directory itself as an argument.
  /[^\s;&|({][ \t]+["']?(?:\.\.?|\$\{?(?:PWD|(?:SHARNESS_)?TRASH_DIRECTORY)\}?|\$\(pwd\))["']?\/?["']?(?![^\s;)])/,
  // A file that is there already may not be written again.
  /\bset\s+(?:-[a-z]*C|-o\s+noclobber)/,
  // A directory that may not be the test's own, where a file of that name would be overwritten.
  /\b(?:cd|pushd)[ \t]+(?:-\S+[ \t]+)*\\?["']?(?:[/~`]|\.\.\/|\\?\$(?!\{?(?:SHARNESS_)?TRASH_DIRECTORY\b))/,
];

/** Going up from a directory that the test went into, or back to its own. */
const COMES_BACK = /\bcd[ \t]+(?:\.\.|"\$(?:SHARNESS_)?TRASH_DIRECTORY")(?![^\s;)])/g;
const CASE_PATTERNS = /(?:^|;;|\bcase\b.*?\bin\b)[ \t]*\(?[^\s()]+(?:[ \t]*\|[ \t]*[^\s()]+)*[ \t]*\)/gm;

interface Survey {
  readonly looksRound: boolean;
  readonly globs: readonly RegExp[];
}

const surveys = new WeakMap<ParsedFile, Survey & { scope: Scope }>();

export function hasRoomForFile({ file, scope }: Site, name: string): boolean {
  const known = surveys.get(file);
  const survey = known?.scope === scope ? known : { ...surveyOf(codeOf(file, scope)), scope };
  surveys.set(file, survey);
  return !survey.looksRound && !survey.globs.some((glob) => glob.test(name));
}

function surveyOf(texts: readonly string[]): Survey {
  const code = texts.join('\n').replace(COMES_BACK, ':').replace(CASE_PATTERNS, '');
  // By text, to see into the arguments of `eval`, `sh -c` and `git add` as well.
  const words = new Set(code.replace(/\$\{?[*?]\}?|\$\{\w+[#%][^{}]*\}/g, '$x').split(/[\s;&|()<>`]+/));
  return {
    looksRound: LOOKS_ROUND.some((sign) => sign.test(code)),
    globs: [...words].filter((word) => /[*?]|\[.+\]/.test(word)).map(matcherOf),
  };
}

/** For the last component of a glob, since the test may have changed into the directory before it. Rather too much than too little. */
function matcherOf(glob: string): RegExp {
  const last = glob.slice(glob.lastIndexOf('/') + 1).replace(/^\w+=|["'\\]/g, '');
  const source = last
    .replace(/\$\{[^}]*\}|\$\w+|\0|\{.*\}/g, '*')
    .replace(/\[\[:\w+:\]\]|\[[^\]]+\]/g, '?')
    .replace(/\*+|[^\w-]/g, (token) => (token.startsWith('*') ? '.*' : token === '?' ? '.' : '/'));
  return new RegExp(`^${source}$`, 'i');
}

/** The code of the script and of what it sources, but of its library only the helpers that it leads to. */
function codeOf(own: ParsedFile, scope: Scope): string[] {
  const others = scope.members.map(({ file }) => file).filter((file) => !isPartOfLibrary(scope, file));
  const texts = [...new Set([own, ...others])].flatMap(codeIn);
  const followed = new Set<string>();
  for (const text of texts) {
    for (const name of text.match(/[\w-]+/g) ?? []) {
      if (
        followed.has(name) ||
        /^test_(?:expect_(?!code)|done$|lazy_prereq$|have_prereq$)|^(?:BUG|error|die)$/.test(name)
      )
        continue;
      followed.add(name);
      const found = findFunction(scope, name);
      if (found) texts.push(withoutComments(textOf(found.tree.text, found.definition)));
    }
  }
  return texts;
}

/** Titles, comments and the description may say anything. */
function codeIn({ definitions, tree }: ParsedFile): string[] {
  let outside = '';
  let at = 0;
  for (const { start, end } of definitions.toSorted((a, b) => a.start - b.start)) {
    outside += `${tree.text.slice(at, start)}\n`;
    at = Math.max(at, end);
  }
  outside = (outside + tree.text.slice(at)).replace(/^test_description=(?:'[^']*'|"[^"]*")/m, '');
  return [outside, ...definitions.map(({ body }) => body.text)].map(withoutComments);
}

function withoutComments(text: string): string {
  return text.replace(/^[ \t]*#.*/gm, '');
}
