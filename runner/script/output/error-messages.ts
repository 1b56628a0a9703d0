/** Recognizes the error messages of the seven supported shells and of common programs. */
import type { ErrorMessage } from '../../language/errors.js';

/** Matches one field of a message. Fields are separated by a colon and a space. */
const FIELD = String.raw`(?:^|: )((?:(?!: ).)+)`;
const FILE_PROBLEM = '(?:no such file|is a directory|not a directory|permission denied)';

const NOT_FOUND = new RegExp(
  `: command not found: (.+)$|no such command [\`'](.+)'$|${FIELD}: (?:command |inaccessible or )?not found$`,
);
const FILE_THEN_PROBLEM = new RegExp(
  String.raw`${FIELD}: (?:open: |can't execute: |cannot \w+ \[)?${FILE_PROBLEM}`,
  'i',
);
/** Matches a message that names the problem before the file, as those of zsh do. */
const PROBLEM_THEN_FILE = new RegExp(String.raw`\d: ${FILE_PROBLEM}[a-z ]*: (.+)$`);
const QUOTED = /(?:^| )[`'\u2018"](.+)['\u2019"](?: for reading)?$/;
const PROGRAM = /^(?:[^\s:]*\/)?([\w.+-]+): /;
/** Matches an error of the `test` builtin. zsh leaves the name out of some. */
const FROM_TEST = /(?:^|: ?)((?:test|\[\[?):.*|(?:parse error: )?condition expected.*)/;
/** The messages that do not start with their command's name: those of busybox's `test`, and one of jq 1.6. */
const UNNAMED: readonly (readonly [RegExp, string])[] = [
  [/^sh: (?:.*: )?(?:bad number|unknown operand|argument expected|out of range)$/, 'test'],
  [/^parse error: .* at line \d+, column \d+$/, 'jq'],
];
/** Matches what a program prints in the form of an error although it works as usual. */
const NOTICE = /^[^:]*: (?:warning: |EOF on |.*: binary file matches$)/i;
/** Matches the answer of a builtin that was asked whether a command exists. */
const LOOK_UP = /(?:^|: ?)(?:type|hash|command|whence|alias|unalias):/;
const ABOUT_DIRECTORY = /(?:^|: ?)(?:cd|pushd):/;

/** Returns a pattern that quickly finds out whether some output may have a message from the shell or these programs. */
export function errorPrefilter(programs: readonly string[]): RegExp {
  const names = programs.filter((name) => /^\w+$/.test(name)).join('|');
  return new RegExp(
    String.raw`: (?:(?<=(?:\b(?:${names}|test|parse error)|\[)(?::\d+)?: )|(?:command |inaccessible or )?not found|no such command|condition expected|can't execute|cannot \w+ \[|${FILE_PROBLEM})`,
    'i',
  );
}

/** Returns the name of the command that a message says was not found. */
export function missingCommandIn(line: string): string | undefined {
  return LOOK_UP.test(line) ? undefined : NOT_FOUND.exec(line)?.slice(1).find(Boolean);
}

/** Parses a line that the script's own shell printed. Returns undefined if no rule has a use for it. */
export function parseShellError(line: string): ErrorMessage | undefined {
  const command = missingCommandIn(line);
  if (command) return { text: `${command}: not found`, program: undefined, kind: 'not-found', subject: command };
  const text = FROM_TEST.exec(line)?.[1];
  if (text) return { text, program: 'test', kind: 'other', subject: '' };
  const file = ABOUT_DIRECTORY.test(line) ? undefined : fileIn(line);
  return file === undefined
    ? undefined
    : { text: `cannot open ${file.replace(/^can\S+ open /, '')}`, program: undefined, kind: 'file', subject: file };
}

/** Parses a line of the form `PROGRAM: MESSAGE`. */
export function parseProgramError(text: string): ErrorMessage | undefined {
  const program = UNNAMED.find(([pattern]) => pattern.test(text))?.[1] ?? PROGRAM.exec(text)?.[1];
  if (program === undefined || NOTICE.test(text)) return undefined;
  const file = fileIn(text);
  return { text, program, kind: file === undefined ? 'other' : 'file', subject: file ?? '' };
}

function fileIn(line: string): string | undefined {
  const field = (PROBLEM_THEN_FILE.exec(line) ?? FILE_THEN_PROBLEM.exec(line))?.[1];
  return field && (QUOTED.exec(field)?.[1] ?? field);
}
