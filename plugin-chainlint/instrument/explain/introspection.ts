/**
 * Finds code that prints the shell's own state: its variables, its functions or a trace. No probe can be hidden
 * from that. The text is searched and not parsed, because bodies are quoted in it. A false match only shortens a
 * report.
 */

/** Where a command may start. */
const START = String.raw`(?<=(?:^|[;&|()\x60!]|\{ |(?<!echo )['"]|\b(?:then|do|else|if|command|builtin|eval)\b)[ \t]{0,40})`;
const END = String.raw`(?=[ \t]*(?:[|>)\x60;]|&&|$))`;
const SET = String.raw`(?:\bset|^#!.*?)(?: +[-+]\w+(?: +[a-z]+)?){0,4}? +-[a-zA-Z]*`;

const OWN_NAMES = String.raw`\b(?:test|echo|printf|cd|read|true|false|test_eval_|test_run_)`;

const LISTS_VARIABLES = new RegExp(
  `${START}(?:set|(?:declare|typeset)(?: +-p)?)${END}|\\bcompgen +-(?:v|A +variable)`,
  'm',
);
const TRACES = new RegExp(`${SET}x|xtrace`, 'm');
const EXPORTS_ALL = new RegExp(`${SET}a|allexport`, 'm');
/** These options print code as it is read, or run a trap for each command of a function. */
const EXPOSES_FUNCTIONS = new RegExp(`${SET}v|-o +verbose|extdebug|functrace`, 'm');
const PRINTS_FUNCTIONS = new RegExp(
  `${START}(?:(?:declare|typeset)(?: +-\\w+)*? +-\\w*f\\w*|(type|whence|which|functions|command +-V))(?![\\w=(-])([^\\n;&|)\\x60]*)`,
  'gm',
);

/**
 * Matches code after which a quick command may block or end unreported: a FIFO, the script's own EXIT trap, or a
 * function that replaces a built-in command or evaluates bodies.
 */
const SLOWS_QUICK_COMMANDS = new RegExp(
  `fifo|FIFO|mknod|coproc|\\btrap .* (?:EXIT|0)\\b|${OWN_NAMES} ?\\(\\)|\\bfunction +${OWN_NAMES}(?![\\w-])`,
);

/** Matches every line that one of the patterns above can match. They are slow, so they see only these lines. */
const CLUE = new RegExp(
  String.raw`\bset\b|declare|compgen|trace|allexport|type|whence|which|function|command +-V|alias|trap |fifo|FIFO|mknod|coproc|extdebug|\(\)(?<=${OWN_NAMES} ?\(\))|^#!.* -`,
  'gm',
);

const TITLE = /^[ \t]*test_expect_\w+ +(?:[\w$!,]+ +)?(?:'[^']*'|"(?:[^"$`\\]|\$(?!\())*") /;

export class Introspection {
  /** The script lists its variables, so no probe may set one. */
  listVariables = false;
  trace = false;
  /** The script may print any function, so none may have probes. */
  seeAllFunctions = false;
  /** The script uses `set -a`, which would export any variable or function that a mark or a probe defines. */
  exportsAll = false;
  /** Even a quick command may block. */
  slow = false;
  /** The functions that are printed, and the aliases, which may stand for more than one command. */
  readonly names = new Set<string>();

  add(written: string): void {
    const text = linesWithClues(written);
    if (text === '') return;
    this.listVariables ||= LISTS_VARIABLES.test(text);
    this.slow ||= SLOWS_QUICK_COMMANDS.test(text);
    this.trace ||= TRACES.test(text);
    this.seeAllFunctions ||= EXPOSES_FUNCTIONS.test(text);
    this.exportsAll ||= EXPORTS_ALL.test(text);
    for (const [, asker, rest = ''] of text.matchAll(PRINTS_FUNCTIONS)) {
      if (/(?<!2)> *\/dev\/null|^ +-[tpP]\b/.test(rest)) continue;
      const operands = rest.replace(/\d*[<>].*/, '').trim();
      this.seeAllFunctions ||= operands.includes('$') || (operands === '' && (!asker || asker === 'functions'));
      for (const name of operands.split(/[\s'"\\]+/)) this.names.add(name);
    }
    for (const [, rest = ''] of text.matchAll(/\balias +(.*)/g))
      for (const [name] of rest.matchAll(/[^\s='"]+(?==)/g)) this.names.add(name);
  }
}

/** Returns the lines that match `CLUE`, without comments and test titles. */
function linesWithClues(text: string): string {
  let lines = '';
  CLUE.lastIndex = 0;
  for (let clue; (clue = CLUE.exec(text));) {
    const end = text.indexOf('\n', clue.index) + 1 || text.length;
    const line = text.slice(text.lastIndexOf('\n', clue.index) + 1, end);
    if (!/^[ \t]*#(?!!)/.test(line)) lines += line.replace(TITLE, '');
    CLUE.lastIndex = end;
  }
  return lines;
}
