import { mentionsOf } from '../definitions/mentions.js';
import type { Scope } from '../definitions/scope.js';
import { wholeScope } from '../definitions/sight.js';
import { demandOn } from '../flow/demands.js';
import { GREP_HELPERS, GREPS, readGrep } from '../flow/grep.js';
import { textOf } from '../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const unset = (name: string): Message => ({
  text: `nothing sets '$${name}'`,
  advice: 'an empty pattern matches every line, so this passes on any output; correct the name, or set it',
});

export const unsetPattern: Rule = {
  name: 'unset-pattern',
  level: 'off',
  strictLevel: 'warn',
  summary: "The pattern of a 'grep' is a variable that nothing sets, so it matches every line.",
  commands: [...GREPS, ...GREP_HELPERS],
  checkCall(code, call) {
    const { text } = code.tree;
    const [, ...args] = call.words;
    if (!args.some(({ start }) => text.startsWith('"$', start)) || (args[0] && textOf(text, args[0]) === '!')) return;
    const { flags, patterns } = readGrep(text, args);
    for (const word of /[vxw]/.test(flags) ? [] : patterns) {
      const name = /^"\$\{?([A-Za-z_]\w*)\}?"$/.exec(textOf(text, word))?.[1];
      if (!name || name in process.env || SUPPLIED.test(name) || demandOn(code, call) !== 'success') continue;
      const scope = wholeScope(code);
      if (scope && isOnlyRead(scope, name)) code.report({ start: word.start, end: word.end, message: unset(name) });
    }
  },
};

/** By the shell or the built-in library, or by a build, which writes down where its programs are. */
const SUPPLIED =
  /^(?:(?:OLD)?PWD|HOME|HOSTNAME|USER|LOGNAME|E?UID|PPID|RANDOM|REPLY|OPTARG|LF|SQ|TERM|TZ|PAGER|EDITOR|(?:SHARNESS|BASH|TEST|TRASH|test)_\w+|\w+_PATH)$/;
/** A name that is mentioned more often is no slip of the pen. */
const MAX_MENTIONS = 50;

function isOnlyRead({ members }: Scope, name: string): boolean {
  return members.every(({ file }) => {
    const { text } = file.tree;
    const mentions = mentionsOf(file, name);
    const isRead = (at: number): boolean =>
      /\$\{?$/.test(text.slice(Math.max(0, at - 2), at)) &&
      !/^:?=/.test(text.slice(at + name.length, at + name.length + 2));
    return mentions.length < MAX_MENTIONS && mentions.every(isRead);
  });
}
