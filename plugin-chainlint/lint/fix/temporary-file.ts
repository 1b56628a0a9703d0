/**
 * Decides whether a fix can create a file in the working directory without the script noticing.
 *
 * This searches the text and not the tree, because it must also see into the arguments of `eval`, `sh -c` and the program
 * under test. A wrong match only means that a fix is declined.
 */
import { commandsWhere } from '../../analysis/commands/table.js';
import type { ScriptCode } from '../../script/code.js';
import { keyedFact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import { findFunction, type Scope } from '../../script/scope.js';
import { textOf } from '../../syntax/queries.js';

const MAY_NOTICE_FILE = [
  // Commands and subcommands that list a directory, or act on everything in it.
  new RegExp(`(?<![\\w$-])(?:${commandsWhere((info) => info.listsDirectory).join('|')}|status|clean|stash)(?![\\w=-])`),
  /(?:^|[;&|(])\s*(?:tree|dir)\s|\b(?:readdir|opendir|listdir|scandir|glob)\b/m,
  /--(?:others|untracked|no-index)|\bls-files\b.*\s-\w*[ok]|\badd\b.*\s(?:-A|--all)(?![^\s;)])/,
  /(?<!git )\b(?:[ef]?grep|diff|cp)(?:[ \t]+-\S+)*[ \t]+(?:-[a-zA-Z]*[rR]|--recursive)|\bcp -a/,
  // The directory itself as an argument.
  /[^\s;&|({][ \t]+["']?(?:\.\.?|\$\{?(?:PWD|(?:SHARNESS_)?TRASH_DIRECTORY)\}?|\$\(pwd\))["']?\/?["']?(?![^\s;)])/,
  // With noclobber, the file could not be written a second time.
  /\bset\s+(?:-[a-z]*C|-o\s+noclobber)/,
  // A directory that may not be the test's own, where a file of that name would be overwritten.
  /\b(?:cd|pushd)[ \t]+(?:-\S+[ \t]+)*\\?["']?(?:[/~`]|\.\.\/|\\?\$(?!\{?(?:SHARNESS_)?TRASH_DIRECTORY\b))/,
];

/** Matches a `cd` that returns from a subdirectory, or to the test's own directory. */
const COMES_BACK = /\bcd[ \t]+(?:\.\.|"\$(?:SHARNESS_)?TRASH_DIRECTORY")(?![^\s;)])/g;
const CASE_PATTERNS = /(?:^|;;|\bcase\b.*?\bin\b)[ \t]*\(?[^\s()]+(?:[ \t]*\|[ \t]*[^\s()]+)*[ \t]*\)/gm;

interface Survey {
  readonly mayNoticeFile: boolean;
  readonly globs: readonly RegExp[];
}

const surveyOfFile = keyedFact((scope: Scope, file: ParsedFile): Survey => surveyOf(codeOf(file, scope)));

/** Returns whether nothing in the script or its helpers would notice a new file with this name. */
export function canAddFile({ file, scope }: ScriptCode, name: string): boolean {
  const survey = surveyOfFile(scope, file);
  return !survey.mayNoticeFile && !survey.globs.some((glob) => glob.test(name));
}

function surveyOf(texts: readonly string[]): Survey {
  const code = texts.join('\n').replace(COMES_BACK, ':').replace(CASE_PATTERNS, '');
  const words = new Set(code.replace(/\$\{?[*?]\}?|\$\{\w+[#%][^{}]*\}/g, '$x').split(/[\s;&|()<>`]+/));
  return {
    mayNoticeFile: MAY_NOTICE_FILE.some((sign) => sign.test(code)),
    globs: [...words].filter((word) => /[*?]|\[.+\]/.test(word)).map(matcherOf),
  };
}

/** Returns a matcher for the last component of a glob, because the test may have changed into its directory. */
function matcherOf(glob: string): RegExp {
  const last = glob.slice(glob.lastIndexOf('/') + 1).replace(/^\w+=|["'\\]/g, '');
  const source = last
    .replace(/\$\{[^}]*\}|\$\w+|\0|\{.*\}/g, '*')
    .replace(/\[\[:\w+:\]\]|\[[^\]]+\]/g, '?')
    .replace(/\*+|[^\w-]/g, (token) => (token.startsWith('*') ? '.*' : token === '?' ? '.' : '/'));
  return new RegExp(`^${source}$`, 'i');
}

/** Returns the code of the script and its sourced files. Of the test library, only the functions that it uses are included. */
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

/** Returns the code of a file without its titles, comments and description. */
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
