/** Whether the stages of a pipe can run one after another, in the test's own shell. */
import type { Scope } from '../../script/scope.js';
import { nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { Command, Part, Tree } from '../../syntax/tree.js';
import { ARITHMETIC_ASSIGNMENT, calledFunction, programOf } from './answers.js';

const READS_ALL =
  /^(?:sort|uniq|wc|cat|tac|tr|cut|tail|tee|rev|nl|fold|paste|comm|column|expand|iconv|base64|gzip|gunzip|jq|cksum|(?:sha\d*|md5)sum|diff|test_cmp|test_decode_color|\w+_to_\w+)$/;

/** Any other reader may stop early, and so be all that ends a writer which would fill the disk. */
export function readsToTheEnd({ text }: Tree, command: Command): boolean {
  const [name = '', ...args] = programOf(text, command);
  const script = args.join(' ');
  if (command.kind !== 'call' || command.redirects.some((each) => /^0?</.test(textOf(text, each)))) return false;
  // A script that is in a file or a variable may say anything.
  if (name === 'sed') return !/(?<![a-zA-Z])[qQ](?![a-zA-Z])|(?:^| )-\w*f|\$[{a-zA-Z_]{2}|\$\d|"\$\w"|\0/.test(script);
  if (/^[gmn]?awk$/.test(name)) return !/exit|nextfile|BEGIN|(?:^| )-f|(?:^| )"?\$|\0/.test(script);
  if (/^[ef]?grep$/.test(name))
    return (
      !args.some((arg) => /^-[a-zA-Z]*[qmlL]|^--(?:quiet|silent|max-count|files-with)|^"?\$[@*]|^\$/.test(arg)) &&
      !command.redirects.some((each) => /^[1&]?>\s*\/dev\/null/.test(textOf(text, each)))
    );
  return READS_ALL.test(name);
}

const ACTS_ON_SHELL =
  /^(?:cd|pushd|popd|exit|exec|eval|\.|source|read|export|unset|set|trap|umask|ulimit|alias|declare|readonly|let|getopts|test_when_finished|test_config|test_tick)$/;
const MAX_CALLS = 4;

/** Whether a command might change the shell that runs it, which a pipe or a `$( )` keeps it from doing. */
export function changesShell(tree: Tree, command: Command, scope: Scope, calls = 0): boolean {
  const { text } = tree;
  if (command.kind === 'function' || command.kind === 'for' || command.kind === '((') return true;
  if (command.words.some(({ parts }) => assigns(text, parts))) return true;
  if (command.kind !== 'call') return false;
  const name = nameOf(text, command);
  if (name === '' || ACTS_ON_SHELL.test(programOf(text, command)[0] ?? '')) return true;
  const found = calledFunction(tree, command, scope);
  // These judge a status, and keep to variables of their own.
  if (!found || /^test_(?:must_fail|might_fail|expect_code|cmp)$/.test(name)) return false;
  const { body } = found.definition;
  // An assignment before a function may outlive it.
  if (command.assignments.length > 0 || calls >= MAX_CALLS) return true;
  if (body.kind === 'subshell') return false;
  const changes = (each: Command): boolean => changesShell(found.tree, each, scope, calls + 1);
  return body.kind !== 'group' || body.lists.some((list) => someCommand(list, changes));
}

/** `$((n += 1))` or `${name:=value}`. */
export function assigns(text: string, parts: readonly Part[]): boolean {
  return parts.some((part) => {
    if (part.kind === 'arithmetic') return ARITHMETIC_ASSIGNMENT.test(textOf(text, part));
    return (
      (part.kind === 'parameter' && /^\$\{\w+:?=/.test(textOf(text, part))) ||
      ('parts' in part && assigns(text, part.parts))
    );
  });
}
