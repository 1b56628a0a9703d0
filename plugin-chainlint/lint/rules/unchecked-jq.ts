import { type Invocation, parseInvocation } from '../../analysis/commands/invocation.js';
import { type Filter, parseFilter } from '../../analysis/commands/jq-filter.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import { hasOption } from '../../analysis/commands/options.js';
import { commandInfo, commandsWhere } from '../../analysis/commands/table.js';
import { assertedStatus } from '../../analysis/status/assertions.js';
import { HOLE } from '../../script/decoded.js';
import { findFunction } from '../../script/scope.js';
import { occurrencesOf } from '../../script/symbols/occurrences.js';
import { valueOf } from '../../script/words.js';
import { functionNamed, nameOf, textOf } from '../../syntax/queries.js';
import { append, fixOf } from '../fix/edits.js';
import type { Code, Fix, Message, Rule } from './rule.js';

const CHECK_ALL = "join the conditions with 'and', or write '[FILTER] | all'";
const MESSAGES = {
  unchecked: { text: "'jq' without '-e'", advice: "it only prints its answer, and exits 0 on 'false' too; add '-e'" },
  uncheckedSeveral: {
    text: "'jq' without '-e'",
    advice: `it only prints its answers, and exits 0 on 'false' too; add '-e' and, since that checks only the last answer, ${CHECK_ALL}`,
  },
  onlyLast: {
    text: "'jq -e' checks only the last result",
    advice: `there can be several results, and an earlier 'false' is ignored; ${CHECK_ALL}`,
  },
} satisfies Record<string, Message>;

const ADD_BY_HAND = {
  reason: "'-e' also fails if there is no result, and changes what a condition or a helper's callers see",
  suggestion: "add '-e' yourself if the answer must be 'true'",
};

/** The variables through which suites often call jq. */
const VARIABLES = ['jq', 'JQ'].flatMap((name) => [`$${name}`, `"$${name}"`, `\${${name}}`]);

export const uncheckedJq: Rule = {
  name: 'unchecked-jq',
  level: 'warn',
  summary: "A 'jq' comparison passes on 'false', because it lacks '-e' or gives several results.",
  commands: [...commandsWhere((info) => info === commandInfo('jq')), ...VARIABLES],
  checkCall(code, call) {
    const { tree, scope } = code;
    const jq = parseInvocation(tree.text, call.words, commandInfo('jq'));
    const [source] = inputsOf(jq).patterns;
    const filter = source === undefined || mayHideOptions(tree.text, jq) ? undefined : parseFilter(source);
    if (!filter || filter.mayExit) return;
    const message = messageFor(jq, filter);
    const usage = message && assertedStatus(code, call);
    if (!message || (usage !== 'success' && usage !== 'either')) return;
    const called = nameOf(tree.text, call);
    if (functionNamed(tree, called) ?? findFunction(scope, called)) return;
    if (message !== MESSAGES.onlyLast && VARIABLES.includes(called) && variableMayAddOption(code)) return;
    // `-e` fails if there is no result. In a helper, another script may want the output.
    const name = call.words[0];
    const canFix = name && filter.count === 'one' && usage === 'success' && code.definition;
    const fix = (): Fix => (canFix ? fixOf(code, [append(name.end, ' -e')]) : ADD_BY_HAND);
    code.report({ start: call.start, end: call.end, message, fix: message === MESSAGES.unchecked ? fix : undefined });
  },
};

function messageFor(jq: Invocation, { result, count, endsInList }: Filter): Message | undefined {
  const joinsInputs = jq.options.some(({ name }) => ['-s', '--slurp', '-n', '--null-input'].includes(name));
  const takesArguments = jq.options.some(({ name }) => name === '--args' || name === '--jsonargs');
  const runsPerFile = inputsOf(jq).files.length > 1 && !joinsInputs && !takesArguments;
  const hasSeveralAnswers =
    endsInList || (result === 'boolean' && (count === 'several' || (count === 'one' && runsPerFile)));
  if (hasOption(jq, 'exitStatus')) return hasSeveralAnswers ? MESSAGES.onlyLast : undefined;
  if (result === 'other') return undefined;
  return hasSeveralAnswers ? MESSAGES.uncheckedSeveral : MESSAGES.unchecked;
}

/** Whether an expansion among the arguments, such as `"$@"` or `$options`, may contain more options. */
function mayHideOptions(text: string, { options, operands }: Invocation): boolean {
  return (
    options.some(({ name }) => name.includes(HOLE)) ||
    operands.some((word) => /^"?\$\{?(?:[@*]|\w*(?:opt|flag|arg))/i.test(textOf(text, word)))
  );
}

/** Whether the script may set the variable to something like `jq -e`. */
function variableMayAddOption({ scope }: Code): boolean {
  return scope.members.some(({ file }) =>
    ['jq', 'JQ']
      .flatMap((name) => occurrencesOf(file, name))
      .some((each) => each.kind === 'assignment' && /\s-(?:\w*e|-exit)/.test(valueOf(each.code.tree.text, each.word))),
  );
}
