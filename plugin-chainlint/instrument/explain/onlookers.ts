/**
 * Tells what a script could notice of probes, from its text and that of its helpers' files. Bodies are quoted in
 * that text, so it is searched and not parsed. A false alarm only makes a failure say less.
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
 * A FIFO can make any redirection wait. A test function of the script's own may evaluate bodies in a subshell, and its
 * own exit trap takes the place of the one that would say where a body had got to.
 */
const SLOWS_QUICK_COMMANDS = new RegExp(
  `fifo|FIFO|mknod|coproc|\\btrap .* (?:EXIT|0)\\b|${OWN_NAMES} ?\\(\\)|\\bfunction +${OWN_NAMES}(?![\\w-])`,
);

/** Each of the patterns above needs one of these. They are slow, and so see only such lines. */
const CLUE = new RegExp(
  String.raw`\bset\b|declare|compgen|trace|allexport|type|whence|which|function|command +-V|alias|trap |fifo|FIFO|mknod|coproc|extdebug|\(\)(?<=${OWN_NAMES} ?\(\))|^#!.* -`,
  'gm',
);

const TITLE = /^[ \t]*test_expect_\w+ +(?:[\w$!,]+ +)?(?:'[^']*'|"(?:[^"$`\\]|\$(?!\())*") /;

export class Onlookers {
  /** No probe may set a variable. */
  listVariables = false;
  trace = false;
  /** No function may have probes, and no probe may define one. */
  seeAllFunctions = false;
  /** The script uses `set -a`, which would export any variable or function that a mark or a probe defines. */
  exportsAll = false;
  /** No command is sure to be quick. */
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

/** Comments and titles are left out. */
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
