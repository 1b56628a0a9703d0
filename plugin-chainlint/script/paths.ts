/** Works out the path that `.` is given, without running anything. */
import { textOf } from '../syntax/queries.js';
import type { Tree, Word } from '../syntax/tree.js';
import { decodeWord } from './decode.js';

/** Where a path starts: the script's directory, in which it runs; the library's; or that of the file that holds the `.`. */
export type Base = 'script' | 'library' | 'file';

export interface SourcedPath {
  readonly base: Base;
  /** A byte string. If it is absolute, the base does not count. */
  readonly path: string;
}

/** Matched against an expansion less its quotes, braces and `--`. */
const DIRECTORIES: readonly (readonly [RegExp, Base])[] = [
  [/^\$(?:PWD|0%\/\*|SHARNESS_TEST_DIRECTORY|\((?:pwd|dirname \$0)\))$/, 'script'],
  [/^\$(?:BASH_SOURCE%\/\*|\(dirname \$BASH_SOURCE\))$/, 'file'],
  [/^\$(?:TEST_DIRECTORY|SHARNESS_(?:TEST_)?SRCDIR)$/, 'library'],
];

const MAX_INDIRECTIONS = 4;

export function pathOf(tree: Tree, word: Word): SourcedPath | undefined {
  return evaluate(tree, word, 0, MAX_INDIRECTIONS);
}

/** `skip` is the length of the `name=` of an assignment. */
function evaluate(tree: Tree, word: Word, skip: number, fuel: number): SourcedPath | undefined {
  const { text, pieces } = decodeWord(tree.text, word);
  const [hole, another] = pieces.filter(({ kind }) => kind === 'hole');
  if (!hole) return /^~|[*?]/.test(text.slice(skip)) ? undefined : { base: 'script', path: text.slice(skip) };
  if (another || hole.at !== skip) return undefined;
  const head = expand(tree, textOf(tree.text, hole), word.start, fuel);
  return head && { base: head.base, path: head.path + text.slice(skip + 1) };
}

function expand(tree: Tree, written: string, before: number, fuel: number): SourcedPath | undefined {
  const expansion = written
    .replace(/["{}]|\[0\]| --(?= )/g, '')
    .replace(/^`(.*)`$/, '$($1)')
    .replace(/^\$\(cd (.*?) ?(?:&&|;) ?pwd(?: -P)?\)$/, '$1');
  const name = /^\$(\w+)$/.exec(expansion)?.[1];
  const assignment = name && fuel > 0 ? onlyAssignment(tree, name) : undefined;
  const assigned =
    name && assignment && assignment.end <= before ? evaluate(tree, assignment, name.length + 1, fuel - 1) : undefined;
  if (assigned) return assigned;
  const base = DIRECTORIES.find(([pattern]) => pattern.test(expansion))?.[1];
  return base && { base, path: '.' };
}

const assignmentsByTree = new WeakMap<Tree, Map<string, Word | undefined>>();

/** The assignment to `name`, if the file has just one and it is not nested in anything. */
function onlyAssignment(tree: Tree, name: string): Word | undefined {
  let known = assignmentsByTree.get(tree);
  if (!known) {
    assignmentsByTree.set(tree, (known = new Map()));
    for (const { assignments, words, list } of tree.calls.filter((call) => call.assignments.length > 0)) {
      for (const word of assignments) {
        const variable = tree.text.slice(word.start, tree.text.indexOf('=', word.start));
        known.set(variable, known.has(variable) || list.parent || words.length > 0 ? undefined : word);
      }
    }
  }
  return known.get(name);
}
